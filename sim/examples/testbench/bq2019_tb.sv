`timescale 1ns / 1ps

// Discharges a bq2019 for +seconds=N of gauge time, and reads the count over HDQ.
module bq2019_tb #(
    parameter real OneUs = 40  // the host's 1; try 20 to hear from the checker
);

  localparam logic [6:0] Clr = 7'h63, Dcr = 7'h6D;

  bit clk, rst = 1'b1;
  logic signed [22:0] sense = '0;  // in 0.1 uV
  wire host_pull, gauge_pull;
  wire dq = !(host_pull || gauge_pull);  // open drain, with a pull-up
  wire [31:0] violations;

  initial forever #125ns clk = !clk;

  // The slowest clock and the fastest gauge make the shortest simulation.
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

  hdq_host #(.OneUs(OneUs)) u_host (.dq_i(dq), .pull_o(host_pull));
  bq_hdq_checker u_checker (.dq_i(dq), .chip_pull_i(gauge_pull), .violations_o(violations));
  wire_recorder u_recorder (.dq_i(dq));

  int seconds;
  real expected;
  logic [15:0] count;

  initial begin
    if (!$value$plusargs("seconds=%d", seconds)) seconds = 3600;
    #1us rst = 1'b0;
    #500us;  // the power-on delay, in gauge time
    u_host.write(Clr, 8'h3F);  // clear the counters and POR

    sense = -23'sd244_200;  // 24.42 mV of discharge
    repeat (seconds) #1ms;
    sense = '0;

    u_host.read_pair(Dcr, count);
    expected = 24.42e-3 * seconds / 3600 / 3.0525e-6;  // a count is 3.0525 uVh
    $display("DCR = %0d after %0d s; the datasheet gives %.1f", count, seconds, expected);
    if ((count >= expected - 1.001 && count <= expected + 1.001) !== 1'b1) $fatal(1, "wrong count");
    if (violations != 0) $fatal(1, "the host left the datasheet %0d times", violations);
    $display("PASS");
    $finish;
  end

endmodule
