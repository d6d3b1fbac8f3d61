`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The only module that knows the clock rate. Both ticks carry their remainder, so neither drifts.
module bq_timebase #(
    parameter int unsigned ClkHz = 12_000_000  // 4 to 100 MHz
) (
    input  wire       clk_i,
    input  wire       rst_i,
    input  wire [9:0] speed_i,      // gauge time over true time: 1 is the real part, 0 stops it
    output logic      us_tick_o,    // pulse every microsecond, whatever the speed
    output logic      gauge_tick_o  // pulse every 9.765625 ms of gauge time, on a us_tick_o
);

  if (ClkHz < 4_000_000 || ClkHz > 100_000_000) begin : gen_bad_clock
    $error("bq_timebase: ClkHz must be from 4 MHz to 100 MHz");
    ClkHz_is_out_of_range u_refused ();  // Icarus skips $error here, but misses the module
  end

  // 10^6 has only the factors 2 and 5, each six times.
  function automatic int unsigned common_factor_with_1mhz(input int unsigned hz);
    int unsigned factor;
    factor = 1;
    for (int i = 0; i < 6; i++) begin
      if (hz % (factor * 2) == 0) factor = factor * 2;
      if (hz % (factor * 5) == 0) factor = factor * 5;
    end
    common_factor_with_1mhz = factor;
  endfunction

  // A microsecond is UsPeriod / UsStep clocks, in lowest terms: 12 / 1 at 12 MHz.
  localparam int unsigned Factor = common_factor_with_1mhz(ClkHz);
  localparam int unsigned UsStep = 1_000_000 / Factor;
  localparam int unsigned UsPeriod = ClkHz / Factor;
  localparam int unsigned UsBits = $clog2(UsPeriod);

  // A gauge tick is a whole number of eighths of a microsecond.
  localparam logic signed [17:0] TickEighths = 18'sd78125;

  logic [UsBits-1:0] us_phase_q;
  logic us_ending, us_ended_q;
  logic signed [17:0] eighths_left_q, eighths_step;
  logic tick_due;

  assign us_ending = us_phase_q >= UsBits'(UsPeriod - UsStep);
  assign tick_due = eighths_left_q[17];
  // One adder serves twice: the microsecond comes off first, and a period goes on a clock later.
  assign eighths_step = us_ended_q ? TickEighths : -{5'd0, speed_i, 3'd0};

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      us_phase_q <= '0;
      us_ended_q <= 1'b0;
      eighths_left_q <= TickEighths - 18'sd1;
      us_tick_o <= 1'b0;
      gauge_tick_o <= 1'b0;
    end else begin
      us_phase_q <= us_ending ? us_phase_q - UsBits'(UsPeriod - UsStep)
                              : us_phase_q + UsBits'(UsStep);
      us_ended_q <= us_ending;
      if (us_ending || tick_due) eighths_left_q <= eighths_left_q + eighths_step;
      us_tick_o <= us_ended_q;
      gauge_tick_o <= tick_due;
    end
  end

`ifdef BQ_CONTRACTS
  gauge_tick_on_a_us_tick :
  assert property (@(posedge clk_i) disable iff (rst_i)
      gauge_tick_o |-> us_tick_o);
  us_ticks_apart : assert property (@(posedge clk_i) disable iff (rst_i) us_tick_o |=> !us_tick_o);
`endif

endmodule

`resetall
