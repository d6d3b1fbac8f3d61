`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2023 without its timebase: front end and core. See bq2023 for the ports they share, and
// bq2019_die for the ticks and the two need outputs.
module bq2023_die #(
    parameter int unsigned FilterClocks = 2,
    parameter FlashInit = "",
    parameter int unsigned Corner = 0,
    parameter int SenseLimit = bq_pkg::CounterFullScale  // where sense_i clips
) (
    input  wire                     clk_i,
    input  wire                     rst_i,             // level: the part has no supply
    input  wire                     retain_i,          // level: RBI has; 0 for the first reset
    input  wire                     us_tick_i,
    input  wire                     gauge_tick_i,
    input  wire  [55:0]             id_i,
    input  wire                     dq_i,
    output logic                    dq_pull_o,
    input  wire                     pdet_i,
    output logic                    stat_pull_o,
    input  wire bq_pkg::sense_t     sense_i,
    input  wire bq_pkg::offset_t    offset_i,
    input  wire  [10:0]             quarter_kelvin_i,
    input  wire bq_pkg::image_req_t image_i,
    output bq_pkg::image_rsp_t      image_o,
    output logic                    need_clock_o,
    output logic                    need_us_o
);

  bq_pkg::sign_t pulse, sense_sign, level_sign;
  bq_pkg::offset_t trim;
  logic vfc_enable, short_input, frontend_busy, core_busy;

  assign need_clock_o = !rst_i && (frontend_busy || core_busy);

  bq_frontend #(.FullScale(SenseLimit)) u_frontend (
      .clk_i,
      .rst_i,
      .gauge_tick_i,
      .sense_i,
      .offset_i,
      .enable_i(vfc_enable),
      .short_i(short_input),
      .trim_i(trim),
      .pulse_o(pulse),
      .sense_sign_o(sense_sign),
      .level_sign_o(level_sign),
      .need_clock_o(frontend_busy)
  );

  bq2023_core #(.FilterClocks(FilterClocks), .FlashInit(FlashInit), .Corner(Corner)) u_core (
      .clk_i,
      .rst_i,
      .retain_i,
      .us_tick_i,
      .gauge_tick_i,
      .id_i,
      .dq_i,
      .dq_pull_o,
      .pdet_i,
      .stat_pull_o,
      .pulse_i(pulse),
      .sense_sign_i(sense_sign),
      .level_sign_i(level_sign),
      .quarter_kelvin_i,
      .vfc_enable_o(vfc_enable),
      .short_o(short_input),
      .trim_o(trim),
      .image_i,
      .image_o,
      .need_clock_o(core_busy),
      .need_us_o
  );

endmodule

`resetall
