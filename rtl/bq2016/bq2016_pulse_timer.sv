`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// One direction of the digital filter: whether its VFC pulses come fast enough to count.
module bq2016_pulse_timer (
    input  wire  clk_i,
    input  wire  rst_i,
    input  wire  gauge_tick_i,
    input  wire  calibrated_i,  // level: the threshold is 100 uV, not 300 uV
    input  wire  pulse_i,       // never on a gauge tick
    output logic resting_o,     // level: the last pulse was too long ago
    output logic held_o         // level: the last pulse ended a rest
);

  // 3.125 uVh take 37.5 s at 300 uV and 112.5 s at 100 uV.
  localparam logic [13:0] CoarseTicks = 14'd3840;
  localparam logic [13:0] FineTicks = 14'd11520;

  logic [13:0] ticks_q;  // since the last pulse

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      resting_o <= 1'b1;
    end else if (pulse_i) begin
      resting_o <= 1'b0;
      ticks_q <= '0;
      held_o <= resting_o;
    end else if (gauge_tick_i && !resting_o) begin
      ticks_q   <= ticks_q + 1'b1;
      resting_o <= ticks_q == FineTicks - 1'b1 || (!calibrated_i && ticks_q == CoarseTicks - 1'b1);
    end
  end

`ifdef BQ_CONTRACTS
  pulse_between_ticks :
  assert property (@(posedge clk_i) disable iff (rst_i)
      !(pulse_i && gauge_tick_i));
`endif

endmodule

`resetall
