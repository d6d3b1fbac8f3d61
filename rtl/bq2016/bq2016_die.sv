`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2016 without its timebase: front end, ADC and core. See bq2016 for the ports they share,
// and bq2019_die for the ticks and the two need outputs. Gauge ticks must be 100 clocks apart.
module bq2016_die #(
    parameter int unsigned FilterClocks = 2,
    parameter int unsigned BiasOhms = 10_000,
    parameter int unsigned BiasMv = 3300,
    parameter int unsigned Corner = 0,
    parameter int SenseLimit = bq2016_pkg::SenseFullScale  // where sense_i clips
) (
    input  wire                  clk_i,
    input  wire                  rst_i,          // level: the part has no supply
    input  wire                  retain_i,       // level: RBI has; 0 for the first reset
    input  wire                  us_tick_i,
    input  wire                  gauge_tick_i,
    input  wire  [ 8:0]          response_us_i,
    input  wire  [ 7:0]          vpfc_i,         // the pins, in 256ths of VCC
    input  wire  [ 7:0]          prog_i,
    input  wire                  dq_i,
    output logic                 dq_pull_o,
    input  wire                  disp_i,
    output logic [ 4:0]          led_pull_o,
    output logic                 cvon_pull_o,
    output logic                 thon_pull_o,
    input  wire bq_pkg::sense_t  sense_i,
    input  wire bq_pkg::offset_t offset_i,
    input  wire  [ 8:0]          kelvin_i,
    input  wire  [10:0]          sb_mv_i,
    input  wire  [11:0]          ts_mv_i,
    output logic                 need_clock_o,
    output logic                 need_us_o
);

  localparam int Quantum = 11_520_000;  // 3.125 uVh

  bq_pkg::sign_t pulse, unused_sense_sign, level_sign;
  bq_pkg::offset_t trim;
  bq2016_pkg::adc_t adc;
  logic short_input, convert, frontend_busy, core_busy;

  assign need_clock_o = (!rst_i && frontend_busy) || core_busy;

  bq_frontend #(.FullScale(SenseLimit), .Quantum(Quantum)) u_frontend (
      .clk_i,
      .rst_i,
      .gauge_tick_i,
      .sense_i,
      .offset_i,
      .enable_i(1'b1),
      .short_i(short_input),
      .trim_i(trim),
      .pulse_o(pulse),
      .sense_sign_o(unused_sense_sign),
      .level_sign_o(level_sign),
      .need_clock_o(frontend_busy)
  );

  bq2016_adc #(.SenseLimit(SenseLimit)) u_adc (
      .clk_i,
      .rst_i,
      .gauge_tick_i,
      .convert_i(convert),
      .sense_i,
      .sb_mv_i,
      .ts_mv_i,
      .adc_o(adc)
  );

  bq2016_core #(
      .FilterClocks(FilterClocks),
      .BiasOhms(BiasOhms),
      .BiasMv(BiasMv),
      .Corner(Corner)
  ) u_core (
      .clk_i,
      .rst_i,
      .retain_i,
      .us_tick_i,
      .gauge_tick_i,
      .response_us_i,
      .dq_i,
      .dq_pull_o,
      .disp_i,
      .led_pull_o,
      .cvon_pull_o,
      .thon_pull_o,
      .pulse_i(pulse),
      .level_sign_i(level_sign),
      .short_o(short_input),
      .trim_o(trim),
      .convert_o(convert),
      .adc_i(adc),
      .kelvin_i,
      .vpfc_i,
      .prog_i,
      .need_clock_o(core_busy),
      .need_us_o
  );

`ifdef BQ_CONTRACTS
  int unsigned since_tick_q = 100;
  always @(posedge clk_i) since_tick_q <= gauge_tick_i ? 1 : since_tick_q + 32'(since_tick_q < 100);
  ticks_apart :
  assert property (@(posedge clk_i) disable iff (rst_i) gauge_tick_i |-> since_tick_q == 100);
`endif

endmodule

`resetall
