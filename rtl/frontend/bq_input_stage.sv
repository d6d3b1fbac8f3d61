`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Stands in for the amplifier before the VFC: it clips the sense voltage and adds its own offset.
// No register delays sense_i, so a new level on every gauge tick costs no extra clock.
module bq_input_stage #(
    parameter int FullScale = 1_000_000,  // where the input clips, in 0.1 uV
    parameter int unsigned LevelBits = 22
) (
    input  wire                             clk_i,
    input  wire                             rst_i,
    input  wire bq_pkg::sense_t             sense_i,
    input  wire bq_pkg::offset_t            offset_i,      // takes effect a clock later
    input  wire bq_pkg::offset_t            trim_i,        // likewise; subtracted from the offset
    input  wire                             short_i,       // level: measure 0 V in place of sense_i
    output bq_pkg::sign_t                   sense_sign_o,  // before the offset is added
    output logic signed     [LevelBits-1:0] level_o,       // after it
    output bq_pkg::sign_t                   shorted_sign_o,  // of level_o while short_i
    output logic                            need_clock_o
);

  logic signed [LevelBits-1:0] clipped;
  logic signed [16:0] error_q, error_d;

  assign clipped = LevelBits'(short_i ? 23'sd0 : bq_pkg::clip(sense_i, 23'(FullScale)));
  assign error_d = 17'(offset_i) - 17'(trim_i);
  assign level_o = clipped + LevelBits'(error_q);

  assign sense_sign_o.negative = !short_i && sense_i[22];
  assign sense_sign_o.positive = !short_i && !sense_i[22] && sense_i != '0;
  assign shorted_sign_o.negative = error_q[16];
  assign shorted_sign_o.positive = !error_q[16] && error_q != '0;
  assign need_clock_o = error_d != error_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) error_q <= '0;
    else error_q <= error_d;
  end

endmodule

`resetall
