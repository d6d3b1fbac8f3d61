`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Sees a charger go from fast charge to trickle (Table 3): 30 s of the first, then a minute of the
// second, complete within 3 minutes of the current falling to the trickle limit.
module bq2016_trickle_detector (
    input  wire  clk_i,
    input  wire  rst_i,
    input  wire  sample_i,       // pulse, every 2 s: the four levels are new
    input  wire  fast_i,         // above FCDT
    input  wire  above_limit_i,  // too much for a trickle; fast_i implies it
    input  wire  charging_i,
    input  wire  discharging_i,
    output logic detected_o      // pulse, with sample_i
);

  localparam int unsigned FastSamples = 15;
  localparam int unsigned TrickleSamples = 30;
  localparam int unsigned WindowSamples = 90;

  logic armed_q, qualified, expired;

  always_ff @(posedge clk_i) begin
    if (rst_i || detected_o || expired || (sample_i && discharging_i)) armed_q <= 1'b0;
    else if (qualified) armed_q <= 1'b1;
  end

  bq_divider #(.Ratio(FastSamples)) u_fast (
      .clk_i,
      .clear_i(rst_i || (sample_i && !fast_i)),
      .pulse_i(sample_i),
      .pulse_o(qualified)
  );

  bq_divider #(.Ratio(TrickleSamples)) u_trickle (
      .clk_i,
      .clear_i(rst_i || (sample_i && (above_limit_i || !charging_i))),
      .pulse_i(sample_i && armed_q),
      .pulse_o(detected_o)
  );

  bq_divider #(.Ratio(WindowSamples)) u_window (
      .clk_i,
      .clear_i(rst_i || (sample_i && above_limit_i)),
      .pulse_i(sample_i && armed_q),
      .pulse_o(expired)
  );

endmodule

`resetall
