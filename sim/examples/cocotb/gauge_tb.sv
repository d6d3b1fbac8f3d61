`timescale 1ns / 1ps

// A bq2019 with its clock and wire. A clock driven from Python would be far slower.
module gauge_tb (
    input  wire               rst,
    input  wire               host_pull,
    input  wire signed [22:0] sense,      // in 0.1 uV
    output wire               dq,
    output wire        [31:0] violations
);

  bit  clk;
  wire gauge_pull;

  initial forever #125ns clk = !clk;

  assign dq = !(host_pull || gauge_pull);  // open drain, with a pull-up

  bq2019 #(.ClkHz(4_000_000), .GaugeSpeed(1000)) u_gauge (
      .clk_i(clk),
      .rst_i(rst),
      .power_i(1'b1),
      .dq_i(dq),
      .dq_pull_o(gauge_pull),
      .stat_pull_o(),
      .disreg_o(),
      .sense_i(sense),
      .offset_i(16'sd0),
      .kelvin_i(9'd298),
      .image_i(18'd0),
      .image_o()
  );

  bq_hdq_checker u_checker (.dq_i(dq), .chip_pull_i(gauge_pull), .violations_o(violations));

endmodule
