`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// TI bq2019 battery monitor. Every input but dq_i is synchronous to clk_i.
module bq2019 #(
    parameter int unsigned ClkHz = 12_000_000,  // 4 to 100 MHz
    parameter logic [63:0] Id = '0,  // ID ROM; bits 7 to 0 are read at 0x78
    parameter int unsigned ResponseUs = 0,  // t(RSPS), 190 to 450, or 0 for that of the Corner
    parameter int unsigned FilterClocks = 2,  // the shortest pulse that counts, on dq_i
    parameter FlashInit = "",  // flash image; blank by default
    parameter int unsigned GaugeSpeed = 1,  // 1 to 1000 times as fast; bus timing stays true
    parameter int unsigned Corner = 0  // bus timing: 0 typical, 1 fast, 2 slow
) (
    input  wire                     clk_i,
    input  wire                     rst_i,        // synchronous; keeps the flash
    input  wire                     power_i,      // level: VCC is present
    input  wire                     dq_i,         // the HDQ wire
    output logic                    dq_pull_o,    // pull it low
    output logic                    stat_pull_o,  // pull STAT low
    output logic                    disreg_o,     // the regulator is switched off
    input  wire bq_pkg::sense_t     sense_i,      // SR against VSS; clips at 100 mV
    input  wire bq_pkg::offset_t    offset_i,     // the VFC's offset
    input  wire  [8:0]              kelvin_i,     // die temperature
    input  wire bq_pkg::image_req_t image_i,      // tie to 0 when unused
    output bq_pkg::image_rsp_t      image_o
);

  // The datasheet's window is 190 to 320 us, and the link answers up to 2 us after its setting.
  localparam int unsigned CornerUs = Corner == 1 ? 190 : Corner == 2 ? 318 : 300;
  localparam int unsigned AnswerUs = ResponseUs == 0 ? CornerUs : ResponseUs;

  if (AnswerUs < 190 || AnswerUs > 450) begin : gen_bad_response
    $error("bq2019: ResponseUs must be from 190 to 450");
    ResponseUs_is_out_of_range u_refused ();
  end

  localparam int FullScale = bq_pkg::CounterFullScale;
  localparam int MeanLimit = FullScale + FullScale / 8;  // see bq_sense_mean

  logic us_tick, gauge_tick, unused_need_clock, unused_need_us;
  bq_pkg::sense_t mean_sense;

  bq_timebase #(.ClkHz(ClkHz)) u_timebase (
      .clk_i,
      .rst_i,
      .speed_i(10'(GaugeSpeed)),
      .us_tick_o(us_tick),
      .gauge_tick_o(gauge_tick)
  );

  bq_sense_mean #(.ClkHz(ClkHz), .GaugeSpeed(GaugeSpeed), .FullScale(FullScale)) u_mean (
      .clk_i,
      .rst_i,
      .gauge_tick_i(gauge_tick),
      .sense_i,
      .mean_o(mean_sense)
  );

  bq2019_die #(
      .FilterClocks(FilterClocks),
      .FlashInit(FlashInit),
      .Corner(Corner),
      .SenseLimit(MeanLimit)
  ) u_die (
      .clk_i,
      .rst_i(rst_i || !power_i),
      .us_tick_i(us_tick),
      .gauge_tick_i(gauge_tick),
      .id_i(Id),
      .response_us_i(9'(AnswerUs)),
      .dq_i,
      .dq_pull_o,
      .stat_pull_o,
      .disreg_o,
      .sense_i(mean_sense),
      .offset_i,
      .kelvin_i,
      .erratum_i(2'b00),
      .image_i,
      .image_o,
      .need_clock_o(unused_need_clock),
      .need_us_o(unused_need_us)
  );

endmodule

`resetall
