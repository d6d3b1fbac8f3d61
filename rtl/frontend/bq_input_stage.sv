`default_nettype none

// Stands in for the amplifier before the VFC: it clips the sense voltage and adds its own offset.
// The outputs follow the inputs within two clocks.
module bq_input_stage #(
    parameter int FullScale = 1_000_000,  // where the input clips, in 0.1 uV
    parameter int unsigned LevelBits = 22
) (
    input  wire                             clk_i,
    input  wire                             rst_i,
    input  wire bq_pkg::sense_t             sense_i,
    input  wire bq_pkg::offset_t            offset_i,
    input  wire bq_pkg::offset_t            trim_i,        // subtracted from the offset
    input  wire                             short_i,       // level: measure 0 V in place of sense_i
    output bq_pkg::sign_t                   sense_sign_o,  // before the offset is added
    output logic signed     [LevelBits-1:0] level_o,       // after it
    output logic                            need_clock_o
);

  localparam int unsigned SenseBits = $clog2(FullScale + 1) + 1;

  logic signed [SenseBits-1:0] clipped_q, clipped_d;
  logic signed [16:0] error_q, error_d;
  logic signed [LevelBits-1:0] level_d;

  always_comb begin
    if (short_i) clipped_d = '0;
    else if (sense_i >= 23'(FullScale)) clipped_d = SenseBits'(FullScale);
    else if (sense_i < 23'(-FullScale)) clipped_d = SenseBits'(-FullScale);
    else clipped_d = SenseBits'(sense_i);
  end

  assign error_d = 17'(offset_i) - 17'(trim_i);
  assign level_d = LevelBits'(clipped_q) + LevelBits'(error_q);

  assign sense_sign_o.negative = clipped_q[SenseBits-1];
  assign sense_sign_o.positive = !clipped_q[SenseBits-1] && clipped_q != '0;
  assign need_clock_o = clipped_d != clipped_q || error_d != error_q || level_d != level_o;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      clipped_q <= '0;
      error_q   <= '0;
      level_o   <= '0;
    end else begin
      clipped_q <= clipped_d;
      error_q   <= error_d;
      level_o   <= level_d;
    end
  end

endmodule

`resetall
