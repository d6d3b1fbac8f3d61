`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The ULX3S's pins; see bq_board_logic for the parameters.
module bq_ulx3s #(
    parameter int unsigned Chip = 2019,
    parameter logic [63:0] Id = '0,
    parameter int unsigned ResponseUs = bq_board_pkg::response_us(Chip),
    parameter int unsigned FilterClocks = 4,
    parameter FlashInit = "",
    parameter logic [31:0] ImageTag = '0,
    parameter logic [127:0] Settings = bq_board_pkg::DefaultSettings,
    parameter int unsigned Corner = 0,
    parameter bit HasSensor = 1'b0,
    parameter logic [6:0] SensorAddress = 7'h40,
    parameter int unsigned DividerMilli = 1000
) (
    input  wire        clk_i,
    inout  wire        dq_io,
    output wire        stat_o,        // open drain
    input  wire        pdet_i,
    input  wire        button_i,      // the bq2016's DISP
    output logic [4:0] led_o,         // the bq2016's display
    output logic       activity_o,
    input  wire        uart_rx_i,
    output logic       uart_tx_o,
    output logic       spi_cs_no,
    output logic       spi_mosi_o,
    input  wire        spi_miso_i,
    output logic       spi_wp_no,
    output logic       spi_hold_no,
    inout  wire        scl_io,
    inout  wire        sda_io,
    output logic       esp32_l2_o,    // the ESP32's GPIO0, before version 3.1
    inout  wire        esp32_f1_io    // its GPIO0 on 3.1.6 and its enable before: only pulled up
);

  logic dq_pull, stat_pull, scl_pull, sda_pull, spi_sck;

  assign dq_io = dq_pull ? 1'b0 : 1'bz;
  assign stat_o = stat_pull ? 1'b0 : 1'bz;
  assign scl_io = scl_pull ? 1'b0 : 1'bz;
  assign sda_io = sda_pull ? 1'b0 : 1'bz;
  assign {spi_wp_no, spi_hold_no} = 2'b11;

  // Once GPIO0 has been low for 2 s, the ESP32's firmware loads a bitstream of its own.
  assign esp32_l2_o = 1'b1;

  // The flash's clock is a configuration pin, which only this cell can drive.
  USRMCLK u_flash_clock (.USRMCLKI(spi_sck), .USRMCLKTS(1'b0));

  bq_board_logic #(
      .ClkHz(25_000_000),
      .Chip(Chip),
      .FilterClocks(FilterClocks),
      .FlashInit(FlashInit),
      .ImageTag(ImageTag),
      .Settings(Settings),
      .Corner(Corner),
      .HasSensor(HasSensor),
      .SensorAddress(SensorAddress),
      .DividerMilli(DividerMilli),
      .StoreAddress('h30_0000),  // the DFU bootloader owns 2 MB, and puts the bitstream after them
      .FormerStoreAddress('h10_0000)
  ) u_board (
      .clk_i,
      .id_i(Id),
      .response_us_i(9'(ResponseUs)),
      .dq_i(dq_io),
      .dq_pull_o(dq_pull),
      .stat_pull_o(stat_pull),
      .pdet_i,
      .disp_i(!button_i),
      .led_pull_o(led_o),
      .activity_o,
      .uart_rx_i,
      .uart_tx_o,
      .spi_cs_no,
      .spi_sck_o(spi_sck),
      .spi_mosi_o,
      .spi_miso_i,
      .scl_i(scl_io),
      .sda_i(sda_io),
      .scl_pull_o(scl_pull),
      .sda_pull_o(sda_pull)
  );

endmodule

`resetall
