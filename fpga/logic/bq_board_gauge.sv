`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The chosen chip's die behind one set of ports. Pins that the chip lacks are released or ignored.
module bq_board_gauge #(
    parameter int unsigned Chip = 2019,
    parameter int unsigned FilterClocks = 2,
    parameter FlashInit = "",
    parameter int unsigned Corner = 0
) (
    input  wire                          clk_i,
    input  wire                          rst_i,
    input  wire                          us_tick_i,
    input  wire                          gauge_tick_i,
    input  wire bq_board_pkg::settings_t settings_i,
    input  wire  [63:0]                  id_i,
    input  wire  [ 8:0]                  response_us_i,
    input  wire                          dq_i,
    output logic                         dq_pull_o,
    output logic                         stat_pull_o,
    input  wire                          pdet_i,
    input  wire                          disp_i,
    output logic [ 4:0]                  led_pull_o,
    input  wire bq_pkg::image_req_t      image_i,
    output bq_pkg::image_rsp_t           image_o
);

  // The input is clipped here, ahead of a register, which takes the comparison off the longest path.
  // The die's own limit is then one that the register cannot pass.
  localparam int FullScale = bq_board_pkg::full_scale(Chip);
  localparam int unsigned SenseBits = $clog2(FullScale + 1) + 1;
  localparam int SenseLimit = (FullScale / 2 ** 20 + 1) * 2 ** 20;

  bq_pkg::sense_t clipped;
  logic signed [SenseBits-1:0] sense_q;
  logic [1:0] pdet_q, disp_q;  // a pin is synchronised before it meets its setting
  logic off, unused_need_clock, unused_need_us, unused_inputs;

  assign off = rst_i || !settings_i.power;
  assign clipped = bq_pkg::clip(settings_i.sense[22:0], 23'(FullScale));
  // Each chip leaves some of these alone.
  assign unused_inputs = ^{settings_i, id_i, response_us_i, pdet_q, disp_q, image_i, clipped};

  always_ff @(posedge clk_i) begin
    sense_q <= SenseBits'(clipped);
    pdet_q  <= {pdet_q[0], bq_pkg::resolved(pdet_i)};
    disp_q  <= {disp_q[0], bq_pkg::resolved(disp_i)};
  end

  if (!bq_board_pkg::is_chip(Chip)) begin : gen_unknown_chip
    $error("bq_board_gauge: bq_board_pkg::chip_row has no such Chip");
    Chip_is_unknown u_refused ();  // Icarus skips $error here, but misses the module
  end else if (Chip == 2019) begin : gen_bq2019
    logic unused_disreg;

    assign led_pull_o = '0;

    bq2019_die #(
        .FilterClocks(FilterClocks),
        .FlashInit(FlashInit),
        .Corner(Corner),
        .SenseLimit(SenseLimit)
    ) u_die (
        .clk_i,
        .rst_i(off),
        .us_tick_i,
        .gauge_tick_i,
        .id_i,
        .response_us_i,
        .dq_i,
        .dq_pull_o,
        .stat_pull_o,
        .disreg_o(unused_disreg),
        .sense_i(23'(sense_q)),
        .offset_i(settings_i.offset),
        .kelvin_i(settings_i.quarter_kelvin[10:2]),
        .erratum_i(2'b00),
        .image_i,
        .image_o,
        .need_clock_o(unused_need_clock),
        .need_us_o(unused_need_us)
    );
  end else if (Chip == 2023) begin : gen_bq2023
    assign led_pull_o = '0;

    bq2023_die #(
        .FilterClocks(FilterClocks),
        .FlashInit(FlashInit),
        .Corner(Corner),
        .SenseLimit(SenseLimit)
    ) u_die (
        .clk_i,
        .rst_i(off),
        .retain_i(settings_i.backup && !rst_i),
        .us_tick_i,
        .gauge_tick_i,
        .id_i(id_i[55:0]),
        .dq_i,
        .dq_pull_o,
        .pdet_i(pdet_q[1] && settings_i.pdet),
        .stat_pull_o,
        .sense_i(23'(sense_q)),
        .offset_i(settings_i.offset),
        .quarter_kelvin_i(settings_i.quarter_kelvin[10:0]),
        .image_i,
        .image_o,
        .need_clock_o(unused_need_clock),
        .need_us_o(unused_need_us)
    );
  end else if (Chip == 2016) begin : gen_bq2016
    logic unused_cvon_pull, unused_thon_pull;

    if (FlashInit != "") begin : gen_bad_image
      $error("bq_board_gauge: the bq2016 has no flash");
      The_bq2016_takes_no_FlashInit u_refused ();
    end

    assign stat_pull_o = 1'b0;
    assign image_o = {1'b1, 1'b0, 8'hFF};  // no flash: always ready, and blank

    bq2016_die #(.FilterClocks(FilterClocks), .Corner(Corner), .SenseLimit(SenseLimit)) u_die (
        .clk_i,
        .rst_i(off),
        .retain_i(settings_i.backup && !rst_i),
        .us_tick_i,
        .gauge_tick_i,
        .response_us_i,
        .vpfc_i(settings_i.vpfc),
        .prog_i(settings_i.prog),
        .dq_i,
        .dq_pull_o,
        .disp_i(disp_q[1] && settings_i.disp),
        .led_pull_o,
        .cvon_pull_o(unused_cvon_pull),
        .thon_pull_o(unused_thon_pull),
        .sense_i(23'(sense_q)),
        .offset_i(settings_i.offset),
        .kelvin_i(settings_i.quarter_kelvin[10:2]),
        .sb_mv_i(settings_i.sb_mv[10:0]),
        .ts_mv_i(settings_i.ts_mv[11:0]),
        .need_clock_o(unused_need_clock),
        .need_us_o(unused_need_us)
    );
  end else begin : gen_bad_chip
    $error("bq_board_gauge: no die is wired up for this Chip");
    Chip_is_unknown u_refused ();
  end

endmodule

`resetall
