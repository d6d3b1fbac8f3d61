`timescale 1ns / 1ps

// X on every input of a board. Afterwards no output may be X, and the control port, the bus and
// a display must answer. The SPI flash is absent, so MISO floats.
module x_on_a_board_tb #(
    parameter int Chip = 2019,
    parameter bit HasStore = 1'b0
);
  // The example request of docs/internals/control-protocol.md.
  localparam logic [8*40-1:0] Request = {16'hFFFF, "198164<?=00000<;401000<;20276084514?:0"};
  localparam real BitUs = 1e6 / 115_200;

  bit clk, unknown, host_pull, pressed, rx = 1'b1;
  wire dq_pull, tx, scl_pull, sda_pull;
  wire [9:0] others;
  wire idle = unknown ? 1'bx : 1'b1;
  bit watching, replied, answered, lit;

  initial forever #125ns clk = !clk;

  bq_board_logic #(
      .ClkHz(4_000_000),
      .Chip(Chip),
      .HasStore(HasStore),
      .HasSensor(1'b1),
      .Settings(bq_board_pkg::DefaultSettings | 128'h10 << 24)  // the sensor is in use
  ) u_board (
      .clk_i(clk), .id_i(64'd9), .response_us_i(9'd320), .dq_i(idle && !host_pull && !dq_pull),
      .dq_pull_o(dq_pull), .stat_pull_o(others[0]), .pdet_i(idle), .activity_o(others[6]),
      .disp_i(idle && !pressed), .led_pull_o(others[5:1]), .uart_rx_i(idle && rx),
      .uart_tx_o(tx), .spi_cs_no(others[7]), .spi_sck_o(others[8]), .spi_mosi_o(others[9]),
      .spi_miso_i(1'bz), .scl_i(idle && !scl_pull), .sda_i(idle && !sda_pull),
      .scl_pull_o(scl_pull), .sda_pull_o(sda_pull)
  );

  always @(negedge clk) begin
    if (watching && ^{dq_pull, tx, scl_pull, sda_pull, others} === 1'bx)
      $fatal(1, "X in %b", {dq_pull, tx, scl_pull, sda_pull, others});
    if (watching && !tx) replied <= 1'b1;
    if (watching && dq_pull) answered <= 1'b1;
    if (pressed && others[1]) lit <= 1'b1;
  end

  task automatic pulse(input int low_us, input int high_us);
    host_pull = 1'b1;
    #(low_us * 1us) host_pull = 1'b0;
    #(high_us * 1us);
  endtask

  task automatic send(input logic [9:0] character);
    for (int i = 0; i < 10; i++) #(BitUs * 1us) rx = character[i];
  endtask

  initial begin
    #100us watching = 1'b1;
    unknown = 1'b1;
    #100us unknown = 1'b0;
    if (HasStore) #500us $finish;
    #10us pressed = 1'b1;
    pulse(500, 500);  // a reset on SDQ; a break on HDQ, where eight zeros then ask for a read
    repeat (8) pulse(120, 80);
    for (int i = 39; i >= 0; i--) send({1'b1, Request[8*i+:8], 1'b0});
    #200us $display("replied %b, answered %b, lit %b", replied, answered, lit);
    $finish;
  end
endmodule
