`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// bq_board_logic for a board with no pins for a sensor.
module bq_board #(
    parameter int unsigned ClkHz = 12_000_000,
    parameter int unsigned Chip = 2019,
    parameter bit HasStore = 1'b1,
    parameter bit HasClock = 1'b1,
    parameter int unsigned FilterClocks = 2,
    parameter FlashInit = "",
    parameter logic [31:0] ImageTag = '0,
    parameter logic [127:0] Settings = bq_board_pkg::DefaultSettings,
    parameter int unsigned Corner = 0,
    parameter bit HasTrace = 1'b0,
    parameter int unsigned StoreAddress = 'h10_0000
) (
    input  wire         clk_i,
    input  wire  [63:0] id_i,
    input  wire  [ 8:0] response_us_i,
    input  wire         dq_i,
    output logic        dq_pull_o,
    output logic        stat_pull_o,
    input  wire         pdet_i,
    input  wire         disp_i,
    output logic [ 4:0] led_pull_o,
    output logic        activity_o,
    input  wire         uart_rx_i,
    output logic        uart_tx_o,
    output logic        spi_cs_no,
    output logic        spi_sck_o,
    output logic        spi_mosi_o,
    input  wire         spi_miso_i
);

  logic unused_scl_pull, unused_sda_pull;

  bq_board_logic #(
      .ClkHz(ClkHz),
      .Chip(Chip),
      .HasStore(HasStore),
      .HasClock(HasClock),
      .FilterClocks(FilterClocks),
      .FlashInit(FlashInit),
      .ImageTag(ImageTag),
      .Settings(Settings),
      .Corner(Corner),
      .HasTrace(HasTrace),
      .StoreAddress(StoreAddress)
  ) u_logic (
      .scl_i(1'b1),
      .sda_i(1'b1),
      .scl_pull_o(unused_scl_pull),
      .sda_pull_o(unused_sda_pull),
      .*
  );

endmodule

`resetall
