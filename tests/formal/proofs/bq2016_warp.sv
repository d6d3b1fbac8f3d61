`default_nettype none

// Time warp is sound for the bq2016: a clock that the scheduler leaves out would change nothing,
// and neither would one that it keeps from a block.
module bq2016_warp (
    input wire                     clk_i,
    input wire                     rst_i,
    input wire                     us_tick_i,
    input wire                     gauge_tick_i,
    input wire                     dq_i,
    input wire                     retain_i,
    input wire                     disp_i,
    input wire [8:0]               response_us_i,
    input wire [7:0]               vpfc_i,
    input wire [7:0]               prog_i,
    input wire [8:0]               kelvin_i,
    input wire [10:0]              sb_mv_i,
    input wire [11:0]              ts_mv_i,
    input wire bq_pkg::sense_t     sense_i,
    input wire bq_pkg::offset_t    offset_i,
    input wire [7:0]               watched_i  // any word of each memory
);

  logic started, need_clock, need_us, skipped, still;
  wire [63:0] sampled = 64'({sense_i, sb_mv_i});
  wire [255:0] inputs = 256'({dq_i, retain_i, disp_i, response_us_i, vpfc_i, prog_i, kelvin_i,
                              ts_mv_i, offset_i});

  bq2016_die dut (.clk_i, .rst_i, .us_tick_i, .gauge_tick_i, .dq_i, .retain_i, .disp_i,
                  .response_us_i, .vpfc_i, .prog_i, .kelvin_i, .sb_mv_i, .ts_mv_i, .sense_i,
                  .offset_i, .need_clock_o(need_clock), .need_us_o(need_us));
  reset_rules u_reset (.clk_i, .rst_i(rst_i && !retain_i), .started_o(started));
  warp_rules u_warp (.clk_i, .rst_i, .us_tick_i, .gauge_tick_i, .inputs_i(inputs),
                     .image_valid_i(1'b0), .need_clock_i(need_clock), .need_us_i(need_us),
                     .sampled_i(sampled), .skipped_o(skipped), .still_o(still));

  always @(posedge clk_i) begin
    if (still) watches_one_word : assume ($stable(watched_i));
    `include "state_holds.svh"  // written from the design: every register and memory
  end

  // Helper invariants: the measurement cycle asks for the clocks of the meters.
  always @(posedge clk_i) if (started) begin
    if (dut.u_core.meter_busy || dut.u_core.thermometer_busy)
      cycle_waits : assert (dut.u_core.u_cycle.state_q == dut.u_core.u_cycle.Compute);
    if (dut.u_core.u_thermometer.thermistor_busy)
      thermometer_waits : assert (dut.u_core.u_thermometer.state_q ==
                                  dut.u_core.u_thermometer.Read);
  end

endmodule

`resetall
