`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2019 without its timebase: front end and core. See bq2019 for the ports they share.
module bq2019_die #(
    parameter int unsigned FilterClocks = 2,
    parameter FlashInit = "",
    parameter int unsigned Corner = 0,
    parameter int SenseLimit = bq_pkg::CounterFullScale  // where sense_i clips
) (
    input  wire                     clk_i,
    input  wire                     rst_i,          // level: the part has no supply
    input  wire                     us_tick_i,      // both ticks as bq_timebase makes them
    input  wire                     gauge_tick_i,
    input  wire  [63:0]             id_i,
    input  wire  [ 8:0]             response_us_i,
    input  wire                     dq_i,
    output logic                    dq_pull_o,
    output logic                    stat_pull_o,
    output logic                    disreg_o,
    input  wire bq_pkg::sense_t     sense_i,        // on a gauge tick: the mean over that tick
    input  wire bq_pkg::offset_t    offset_i,
    input  wire  [ 8:0]             kelvin_i,
    // Pulses that inject the erratum, 0xFF from pages 1 and 2: bit 0 for the next such read, bit 1
    // for all of them until a flash command. Tie to 0 for a healthy part.
    input  wire  [ 1:0]             erratum_i,
    input  wire bq_pkg::image_req_t image_i,
    output bq_pkg::image_rsp_t      image_o,
    // Until an input changes, state can change only on the next clock if need_clock_o is set, else
    // on the next us_tick_i if need_us_o is set, else on the next gauge_tick_i. Neither output
    // covers the image port: every clock has to run while image_i.valid is set.
    output logic                    need_clock_o,
    output logic                    need_us_o
);

  bq_pkg::sign_t pulse, sense_sign, level_sign;
  logic vfc_enable, short_input, frontend_busy, core_busy;

  assign need_clock_o = !rst_i && (frontend_busy || core_busy);

  bq_frontend #(.FullScale(SenseLimit), .ShortEmptiesVfc(1'b1)) u_frontend (
      .clk_i,
      .rst_i,
      .gauge_tick_i,
      .sense_i,
      .offset_i,
      .enable_i(vfc_enable),
      .short_i(short_input),
      .trim_i(16'sd0),
      .pulse_o(pulse),
      .sense_sign_o(sense_sign),
      .level_sign_o(level_sign),
      .need_clock_o(frontend_busy)
  );

  bq2019_core #(.FilterClocks(FilterClocks), .FlashInit(FlashInit), .Corner(Corner)) u_core (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .gauge_tick_i,
      .id_i,
      .response_us_i,
      .dq_i,
      .dq_pull_o,
      .stat_pull_o,
      .disreg_o,
      .pulse_i(pulse),
      .sense_sign_i(short_input ? level_sign : sense_sign),
      .kelvin_i,
      .vfc_enable_o(vfc_enable),
      .short_o(short_input),
      .erratum_i,
      .image_i,
      .image_o,
      .need_clock_o(core_busy),
      .need_us_o
  );

endmodule

`resetall
