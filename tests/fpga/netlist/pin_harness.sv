`default_nettype none

// Puts a board's netlist behind the pins of bq_board_logic, with pull-ups on its open drains.
module pin_harness (
    input  wire        clk_i,
    input  wire        dq_i,
    output logic       dq_pull_o,
    output logic       stat_pull_o,
    input  wire        pdet_i,
    input  wire        disp_i,
    output logic [4:0] led_pull_o,
    output logic       activity_o,
    input  wire        uart_rx_i,
    output logic       uart_tx_o,
    output logic       spi_cs_no,
    output logic       spi_sck_o,
    output logic       spi_mosi_o,
    input  wire        spi_miso_i,
    input  wire        scl_i,
    input  wire        sda_i,
    output logic       scl_pull_o,
    output logic       sda_pull_o
);

  tri1 dq_io, stat_o, scl_io, sda_io;
  logic rose_q = 1'b0, fell_q = 1'b0;

  // An open drain's input includes the board's own pull. It drives the wire only up to each rising
  // clock edge, so that after the edge the wire shows what the board alone does to it.
  always_ff @(posedge clk_i) rose_q <= !fell_q;
  always_ff @(negedge clk_i) fell_q <= rose_q;
  assign dq_io = dq_i || rose_q != fell_q ? 1'bz : 1'b0;
  assign scl_io = scl_i || rose_q != fell_q ? 1'bz : 1'b0;
  assign sda_io = sda_i || rose_q != fell_q ? 1'bz : 1'b0;
  assign {dq_pull_o, stat_pull_o, scl_pull_o, sda_pull_o} = ~{dq_io, stat_o, scl_io, sda_io};

`ifdef BOARD_icestick
  logic [3:0] led_o;

  bq_icestick u_board (.*);

  assign led_pull_o = 5'(led_o);
  assign {spi_cs_no, spi_sck_o, spi_mosi_o} = 3'b100;
`elsif BOARD_tangnano9k
  logic [4:0] led_no;
  logic activity_no;

  bq_tangnano9k u_board (.button_ni(disp_i), .*);

  assign {led_pull_o, activity_o} = ~{led_no, activity_no};
`elsif BOARD_ulx3s
  logic spi_wp_no, spi_hold_no, cs_n, esp32_l2_o;
  tri1 esp32_f1_io;

  bq_ulx3s u_board (.button_i(!disp_i), .led_o(led_pull_o), .spi_cs_no(cs_n), .*);
`ifdef WITH_SENSOR  // for the RTL; a netlist has no parameters
  defparam u_board.HasSensor = 1'b1;
`endif

  assign spi_sck_o = u_board.u_flash_clock.pin;
  // With GPIO0 low the ESP32 would take the FPGA, and with it the flash.
  assign spi_cs_no = cs_n || !spi_wp_no || !spi_hold_no || !esp32_l2_o || !esp32_f1_io;
`else
  logic activity_no, spi_wp_no, spi_hold_no, cs_n;

  bq_icebreaker u_board (
      .button_ni(disp_i),
      .led_o(led_pull_o),
      .spi_cs_no(cs_n),
      .*
  );

  assign activity_o = !activity_no;
  assign spi_cs_no  = cs_n || !spi_wp_no || !spi_hold_no;  // either pin low would stop the flash
`endif

endmodule

`resetall
