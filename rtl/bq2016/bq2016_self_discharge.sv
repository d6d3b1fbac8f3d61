`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Self-discharge: 1/80 of NAC a day for NiCd and 1/60 for NiMH from 20 to 30 C, doubling with every
// temperature band.
module bq2016_self_discharge (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         cycle_i,       // pulse, every 2 s
    input  wire  [ 2:0] band_i,
    input  wire         nimh_i,
    input  wire  [15:0] nac_i,
    input  wire         hold_i,        // no count on this clock
    output logic        count_o,
    output logic        need_clock_o
);

  // NAC is summed every cycle in band 7, and so every 16th, or 2700 times a day, in band 3.
  localparam logic signed [18:0] NicdSumPerCount = 19'sd2700 * 19'sd80;
  localparam logic signed [18:0] NimhSumPerCount = 19'sd2700 * 19'sd60;

  logic [6:0] pace_q;
  logic summing_q, due;
  logic signed [18:0] sum_q;  // a count is due when it reaches zero

  assign due = !sum_q[18];
  assign count_o = due && !hold_i && !summing_q;
  assign need_clock_o = due || summing_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {summing_q, pace_q} <= '0;
      sum_q <= -NicdSumPerCount;
    end else begin
      if (cycle_i) {summing_q, pace_q} <= {1'b0, pace_q} + (8'd1 << band_i);
      else summing_q <= 1'b0;
      if (summing_q || count_o)
        sum_q <= sum_q + (summing_q ? 19'(nac_i) : nimh_i ? -NimhSumPerCount : -NicdSumPerCount);
    end
  end

endmodule

`resetall
