`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// TI bq2016 gas gauge. Every input but dq_i and disp_i is synchronous to clk_i.
module bq2016 #(
    parameter int unsigned ClkHz = 12_000_000,  // 4 to 100 MHz
    parameter int unsigned Vpfc = 5,  // level on VPFC, 1 to 16: capacity and chemistry (Table 2)
    parameter int unsigned Prog = 1,  // level on PROG, 1 to 6: sensor and trickle test (Table 3)
    parameter int unsigned ResponseUs = 320,  // t(RSPS), 190 to 450
    parameter int unsigned FilterClocks = 2,  // the shortest pulse that counts, on dq_i and disp_i
    parameter int unsigned BiasOhms = 10_000,  // from TS to the thermistor's supply, 4.7 to 47 kOhm
    parameter int unsigned BiasMv = 3300,  // that supply, 1200 to 4000
    parameter int unsigned GaugeSpeed = 1,  // 1 to 1000 times as fast; bus timing stays true
    parameter int unsigned Corner = 0  // bus timing: 0 typical, 1 fast, 2 slow
) (
    input  wire                  clk_i,
    input  wire                  rst_i,        // synchronous
    input  wire                  power_i,      // level: VCC is present
    input  wire                  backup_i,     // level: RBI is supplied
    input  wire                  dq_i,         // the HDQ wire
    output logic                 dq_pull_o,    // pull it low
    input  wire                  disp_i,       // a falling edge shows the charge for 4 s
    output logic [ 4:0]          led_pull_o,   // pull LED5 to LED1 low, which lights them
    output logic                 cvon_pull_o,  // pull CVON low: SB is not being measured
    output logic                 thon_pull_o,  // pull THON low: nor is TS
    input  wire bq_pkg::sense_t  sense_i,      // SR2 against SR1, and SRC; clips at 250 mV
    input  wire bq_pkg::offset_t offset_i,     // the VFC's offset
    input  wire  [ 8:0]          kelvin_i,     // die temperature
    input  wire  [10:0]          sb_mv_i,      // clips at 1250 mV
    input  wire  [11:0]          ts_mv_i
);

  if (Vpfc < 1 || Vpfc > 16 || Prog < 1 || Prog > 6) begin : gen_bad_level
    $error("bq2016: Vpfc must be from 1 to 16 and Prog from 1 to 6");
    Vpfc_or_Prog_is_out_of_range u_refused ();
  end
  if (ResponseUs < 190 || ResponseUs > 450) begin : gen_bad_response
    $error("bq2016: ResponseUs must be from 190 to 450");
    ResponseUs_is_out_of_range u_refused ();
  end
  if (BiasOhms < 4700 || BiasOhms > 47_000 || BiasMv < 1200 || BiasMv > 4000) begin : gen_bad_bias
    $error("bq2016: BiasOhms must be from 4700 to 47000 and BiasMv from 1200 to 4000");
    BiasOhms_or_BiasMv_is_out_of_range u_refused ();
  end
  if (GaugeSpeed != 0 && bq_pkg::shortest_tick(ClkHz, GaugeSpeed) < 100) begin : gen_bad_speed
    $error("bq2016: GaugeSpeed is too high for ClkHz: a gauge tick needs 100 clocks");
    GaugeSpeed_is_too_high_for_ClkHz u_refused ();
  end

  localparam int FullScale = bq2016_pkg::SenseFullScale;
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

  bq2016_die #(
      .FilterClocks(FilterClocks),
      .BiasOhms(BiasOhms),
      .BiasMv(BiasMv),
      .Corner(Corner),
      .SenseLimit(MeanLimit)
  ) u_die (
      .clk_i,
      .rst_i(rst_i || !power_i),
      .retain_i(backup_i && !rst_i),
      .us_tick_i(us_tick),
      .gauge_tick_i(gauge_tick),
      .response_us_i(9'(ResponseUs)),
      .vpfc_i(bq2016_pkg::vpfc_code(Vpfc)),
      .prog_i(bq2016_pkg::prog_code(Prog)),
      .dq_i,
      .dq_pull_o,
      .disp_i,
      .led_pull_o,
      .cvon_pull_o,
      .thon_pull_o,
      .sense_i(mean_sense),
      .offset_i,
      .kelvin_i,
      .sb_mv_i,
      .ts_mv_i,
      .need_clock_o(unused_need_clock),
      .need_us_o(unused_need_us)
  );

endmodule

`resetall
