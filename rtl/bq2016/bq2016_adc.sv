`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Stands in for the delta-sigma converter: an ideal one, which clips, averages SRC and holds.
//
// The 2 s between conversions are 1024 fifths of a tick, so the mean is a shift, and the tick that
// straddles two cycles is shared between them. A conversion that comes at any other time is the
// first of a new start, and takes the present level.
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

  bq_pkg::sense_t level, mean_q;
  logic signed [32:0] sum_q;  // of level x fifths
  logic [9:0] fifths_q, fifths_d;
  logic [2:0] tick_fifths, late_fifths;
  logic cycle_full;
  logic [10:0] sb_mv_q;
  logic [11:0] ts_mv_q;
  logic [21:0] src_code;

  function automatic logic signed [32:0] weigh(input bq_pkg::sense_t value, input logic [2:0] n);
    weigh = 33'(value) * $signed({30'd0, n});
  endfunction

  assign level = bq_pkg::clip(sense_i, 23'(SenseLimit));
  assign tick_fifths = gauge_tick_i ? 3'd5 : 3'd0;
  assign {cycle_full, fifths_d} = {1'b0, fifths_q} + 11'(tick_fifths);
  assign late_fifths = cycle_full ? fifths_d[2:0] : tick_fifths;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      fifths_q <= '0;
      sum_q <= '0;
    end else if (convert_i) begin
      fifths_q <= 10'(late_fifths);
      sum_q <= HalfStep + weigh(level, late_fifths);
      mean_q <= cycle_full ? 23'((sum_q + weigh(level, 3'd5 - late_fifths)) >>> 10) : level;
      sb_mv_q <= sb_mv_i > SbFullScaleMv ? SbFullScaleMv : sb_mv_i;
      ts_mv_q <= ts_mv_i;
    end else if (gauge_tick_i) begin
      fifths_q <= fifths_d;
      sum_q <= sum_q + weigh(level, 3'd5);
    end
  end

  assign src_code = mean_q[22] ? ~mean_q[21:0] : mean_q[21:0] - 22'(mean_q != '0);
  assign adc_o = {mean_q[22], src_code, sb_mv_q, ts_mv_q};

endmodule

`resetall
