`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The iCEstick's pins; see bq_board for the parameters. Its HX1K has no room for the flash store,
// the clock, the trace or a sensor.
module bq_icestick #(
    parameter int unsigned Chip = 2019,
    parameter logic [63:0] Id = '0,
    parameter int unsigned ResponseUs = bq_board_pkg::response_us(Chip),
    parameter int unsigned FilterClocks = 2,
    parameter FlashInit = "",
    parameter logic [127:0] Settings = bq_board_pkg::DefaultSettings,
    parameter int unsigned Corner = 0
) (
    input  wire        clk_i,
    inout  wire        dq_io,
    output wire        stat_o,      // open drain
    input  wire        pdet_i,
    output logic [3:0] led_o,       // dark; left to float they would glow
    output logic       activity_o,
    input  wire        uart_rx_i,
    output logic       uart_tx_o
);

  logic dq_pull, stat_pull;
  logic [4:0] unused_led_pull;
  logic [2:0] unused_spi;

  assign dq_io = dq_pull ? 1'b0 : 1'bz;
  assign stat_o = stat_pull ? 1'b0 : 1'bz;
  assign led_o = '0;

  bq_board #(
      .Chip(Chip),
      .HasStore(1'b0),
      .HasClock(1'b0),
      .FilterClocks(FilterClocks),
      .FlashInit(FlashInit),
      .Settings(Settings),
      .Corner(Corner)
  ) u_board (
      .clk_i,
      .id_i(Id),
      .response_us_i(9'(ResponseUs)),
      .dq_i(dq_io),
      .dq_pull_o(dq_pull),
      .stat_pull_o(stat_pull),
      .pdet_i,
      .disp_i(1'b1),
      .led_pull_o(unused_led_pull),
      .activity_o,
      .uart_rx_i,
      .uart_tx_o,
      .spi_cs_no(unused_spi[0]),
      .spi_sck_o(unused_spi[1]),
      .spi_mosi_o(unused_spi[2]),
      .spi_miso_i(1'b1)
  );

endmodule

`resetall
