`default_nettype none

// Stands in for the delta-sigma converter: an ideal one, which clips and holds.
module bq2016_adc (
    input  wire                 clk_i,
    input  wire                 convert_i,  // pulse
    input  wire bq_pkg::sense_t sense_i,
    input  wire  [10:0]         sb_mv_i,
    input  wire  [11:0]         ts_mv_i,
    output bq2016_pkg::adc_t    adc_o       // from the clock after convert_i until the next one
);

  localparam logic [10:0] SbFullScaleMv = 11'd1250;
  localparam logic [21:0] TopCode = 22'(bq2016_pkg::SenseFullScale - 1);

  always_ff @(posedge clk_i) begin
    if (convert_i) begin
      adc_o.src_negative <= sense_i[22];
      if (sense_i[22]) adc_o.src_code <= ~sense_i[21:0] > TopCode ? TopCode : ~sense_i[21:0];
      else if (sense_i == '0) adc_o.src_code <= '0;
      else adc_o.src_code <= sense_i[21:0] > TopCode ? TopCode : sense_i[21:0] - 1'b1;
      adc_o.sb_mv <= sb_mv_i > SbFullScaleMv ? SbFullScaleMv : sb_mv_i;
      adc_o.ts_mv <= ts_mv_i;
    end
  end

endmodule

`resetall
