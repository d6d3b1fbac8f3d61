`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Stands in for the delta-sigma converter: an ideal one, which clips, averages SRC and holds.
//
// The 2 s between conversions are 1024 fifths of a tick, so the mean is a shift, and the tick that
// straddles two cycles is shared between them. A conversion that comes at any other time is the
// first of a new start, and takes the present level.
//
// A load is known only as its mean over a tick. So SB is also taken at both ends of the tick before
// a conversion: if a stall has pulled it down at both, the stall fills that tick and shows in it.
module bq2016_adc #(
    parameter int SenseLimit = bq2016_pkg::SenseFullScale
) (
    input  wire                 clk_i,
    input  wire                 rst_i,
    input  wire                 gauge_tick_i,
    input  wire                 convert_i,     // pulse
    input  wire bq_pkg::sense_t sense_i,       // on a gauge tick: the mean over that tick
    input  wire  [10:0]         sb_mv_i,
    input  wire  [11:0]         ts_mv_i,
    output bq2016_pkg::adc_t    adc_o          // from the clock after convert_i until the next one
);

  localparam logic [10:0] SbFullScaleMv = 11'd1250;
  localparam logic signed [32:0] HalfStep = 33'sd512;  // rounds the mean to the nearest

  bq_pkg::sense_t level, mean_q, window_level_q;
  logic signed [32:0] sum_q, sum_d;  // of level x fifths
  logic signed [25:0] late_share;  // what the next cycle gets of a tick that ends this one
  logic [10:0] fifths_q;  // of this cycle, once the coming tick is over
  logic [2:0] late_fifths;
  logic cycle_ends;
  logic [10:0] sb_mv_q, tick_sb_mv_q, window_sb_mv_q;
  logic [11:0] ts_mv_q;
  logic [21:0] src_code;

  // Only a design that clips ahead of the die raises the limit, and clipping twice slows the clock.
  assign level = SenseLimit > bq2016_pkg::SenseFullScale ? sense_i
                                                         : bq_pkg::clip(sense_i, 23'(SenseLimit));
  assign cycle_ends = fifths_q[10];
  assign late_fifths = cycle_ends ? fifths_q[2:0] : 3'd5;
  assign late_share = 26'(level) * $signed({23'd0, late_fifths});
  assign sum_d = sum_q + 33'(level) * 33'sd5;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      fifths_q <= 11'd5;
      sum_q <= '0;
    end else if (convert_i) begin
      fifths_q <= gauge_tick_i ? 11'(late_fifths) + 11'd5 : 11'd5;
      sum_q <= gauge_tick_i ? HalfStep + 33'(late_share) : HalfStep;
      mean_q <= gauge_tick_i && cycle_ends ? 23'((sum_d - 33'(late_share)) >>> 10) : level;
      sb_mv_q <= sb_mv_i > SbFullScaleMv ? SbFullScaleMv : sb_mv_i;
      ts_mv_q <= ts_mv_i;
      window_level_q <= level;
      window_sb_mv_q <= sb_mv_i > tick_sb_mv_q ? sb_mv_i : tick_sb_mv_q;
    end else if (gauge_tick_i) begin
      fifths_q <= 11'(fifths_q[9:0]) + 11'd5;
      sum_q <= sum_d;
    end

    if (rst_i || gauge_tick_i) tick_sb_mv_q <= sb_mv_i;
  end

  assign src_code = mean_q[22] ? ~mean_q[21:0] : mean_q[21:0] - 22'(mean_q != '0);
  assign adc_o = {mean_q[22], src_code, sb_mv_q, ts_mv_q, window_sb_mv_q, window_level_q};

endmodule

`resetall
