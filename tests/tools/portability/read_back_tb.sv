`timescale 1ns / 1ps

// Prints two bytes of a bq2019's flash, and the two ends of its ID.
module read_back_tb;

  bit clk, rst = 1'b1;
  wire host_pull, gauge_pull, unused_stat, unused_disreg;
  wire [9:0] unused_image;
  wire dq = !(host_pull || gauge_pull);

  initial forever #125ns clk = !clk;

  bq2019 #(.ClkHz(4_000_000)) u_gauge (
      .clk_i(clk), .rst_i(rst), .power_i(1'b1), .dq_i(dq), .dq_pull_o(gauge_pull),
      .stat_pull_o(unused_stat), .disreg_o(unused_disreg), .sense_i(23'sd0), .offset_i(16'sd0),
      .kelvin_i(9'd298), .image_i(18'd0), .image_o(unused_image)
  );

  hdq_host u_host (.dq_i(dq), .pull_o(host_pull));

  task automatic show(input logic [6:0] address);
    logic [7:0] value;
    u_host.read(address, value);
    $display("%h: %h", address, value);
  endtask

  initial begin
    #1us rst = 1'b0;
    show(7'h20);
    show(7'h21);
    show(7'h78);
    show(7'h7F);
    $finish;
  end

endmodule
