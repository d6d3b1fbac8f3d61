`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// What surrounds the chip in a *_part module: its clock and reset, and what a testbench has set.
//
// A chip's corner is fixed at elaboration. So a part holds a chip for each, and clocks one.
module bq_part_setting #(
    parameter real RsenseOhms = 0.02,
    parameter int Corner = 0
) (
    output wire  [ 2:0] clk_o,     // 4 MHz, by corner
    output wire  [ 1:0] corner_o,
    output wire         rst_o,
    output bit          power_o,
    output bit          backup_o,
    output bit   [22:0] sense_o,
    output bit   [10:0] quarter_kelvin_o
);

`ifndef VERILATOR
  timeunit 1ns; timeprecision 1ns;
`endif

  localparam real LargestVolts = 0.4;  // past every chip's range, and within that of sense_o

  bit clk, power = 1'b1, backup;
  bit [22:0] sense;
  bit [10:0] quarter_kelvin = 11'(4 * 298);
  bit [1:0] corner = 2'(Corner), corner_q = 2'(Corner), reset_clocks_q = '1;
  int swaps, swaps_q;

  initial if (Corner < 0 || Corner > 2) $fatal(1, "%m: Corner must be 0, 1 or 2");
  initial forever #125ns clk = !clk;

  assign clk_o = {2'b00, clk} << corner_q;
  assign corner_o = corner_q;
  assign rst_o = reset_clocks_q != '0;

  // A task may be called at any time, and the chip's inputs are synchronous.
  always @(negedge clk) begin
    {power_o, backup_o, sense_o, quarter_kelvin_o} <= {power, backup, sense, quarter_kelvin};
    {corner_q, swaps_q} <= {corner, swaps};
    if (swaps != swaps_q) reset_clocks_q <= '1;
    else if (rst_o) reset_clocks_q <= reset_clocks_q - 1'b1;
  end

  task automatic set_sense(input real volts);
    real limited;
    limited = volts > LargestVolts ? LargestVolts : volts < -LargestVolts ? -LargestVolts : volts;
    sense = 23'(int'(limited * 1e7));
  endtask

  task automatic set_current(input real amps);
    set_sense(amps * RsenseOhms);
  endtask

  task automatic set_temperature(input real celsius);
    if (celsius < -273 || celsius >= 239) $fatal(1, "%m: %g C is outside -273 to 238", celsius);
    quarter_kelvin = 11'($rtoi(4 * (celsius + 273)));
  endtask

  task automatic set_supply(input bit vcc, input bit rbi);
    {power, backup} = {vcc, rbi};
  endtask

  task automatic set_corner(input int chosen);
    if (chosen < 0 || chosen > 2) $fatal(1, "%m: a corner is 0 (typical), 1 (fast) or 2 (slow)");
    corner = 2'(chosen);
    swaps++;
  endtask

endmodule

/* verilator lint_restore */
`resetall
