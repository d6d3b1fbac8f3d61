`timescale 1ns / 1ps

// Reads a bq2023 over SDQ at each corner. Then discharges it for +seconds=N of gauge time.
module bq2023_tb #(
    parameter real OneUs = 6,  // the host's 1; try 20 to hear from the checker
    parameter real SampleUs = 13  // when it takes a bit; try 20
);

  localparam logic [15:0] Temp = 16'h0102, Clr = 16'h0104, Dcr = 16'h010E;

  tri1 dq;  // with its pull-up
  wire host_pull;

  assign dq = host_pull ? 1'b0 : 1'bz;

  // At this speed a second of gauge time takes a millisecond.
  bq2023_part #(.RsenseOhms(0.02), .GaugeSpeed(1000)) u_gauge (.dq_io(dq));
  sdq_host #(.OneUs(OneUs), .SampleUs(SampleUs)) u_host (.dq_i(dq), .pull_o(host_pull));
  wire_recorder u_recorder (.dq_i(dq));

  always @(u_host.sampled) u_gauge.host_sampled();

  int seconds;
  real expected;
  logic [15:0] count;

  initial begin
    if (!$value$plusargs("seconds=%d", seconds)) seconds = 3600;
    u_gauge.set_temperature(30);
    for (int corner = 2; corner >= 0; corner--) begin  // slow, fast, typical
      u_gauge.set_corner(corner);
      #500us;  // the power-on delay, in gauge time
      u_host.read_pair(Temp, count);
      $display("corner %0d: %g K", corner, count / 4.0);
      if (count !== 16'd1212) $fatal(1, "wrong temperature");
    end

    u_host.write(Clr, 8'h3F);  // clear the counters and POR
    u_gauge.set_current(-1.221);
    repeat (seconds) #1ms;
    u_gauge.set_current(0);

    u_host.read_pair(Dcr, count);
    expected = 1.221 * 0.02 * seconds / 3600 / 3.0525e-6;  // a count is 3.0525 uVh
    $display("DCR = %0d after %0d s; the datasheet gives %.1f", count, seconds, expected);
    if ((count >= expected - 1.001 && count <= expected + 1.001) !== 1'b1) $fatal(1, "wrong count");
    if (u_gauge.violations != 0) $fatal(1, "the host made %0d mistakes", u_gauge.violations);
    $display("PASS");
    $finish;
  end

endmodule
