`timescale 1ns / 1ps

// Reads a bq2016 over HDQ at each corner. Then drains a full pack for +seconds=N of gauge time.
module bq2016_tb #(
    parameter real OneUs = 40,  // the host's 1; try 60 to hear from the checker
    parameter real SampleUs = 65  // when it takes a bit; try 90
);

  localparam logic [6:0] Temp = 7'h02, Nac = 7'h03;
  localparam real StepMah = 50.0 / 3;  // at VPFC level 5, 50 uVh over the sense resistance
  localparam logic [7:0] Full = 8'd108;  // 1800 mAh

  tri1 dq;  // with its pull-up
  wire host_pull;

  assign dq = host_pull ? 1'b0 : 1'bz;

  // At this speed a second of gauge time takes 4 ms.
  bq2016_part #(.RsenseOhms(0.003), .Vpfc(5), .GaugeSpeed(250)) u_gauge (.dq_io(dq));
  hdq_host #(.OneUs(OneUs), .SampleUs(SampleUs)) u_host (.dq_i(dq), .pull_o(host_pull));
  wire_recorder u_recorder (.dq_i(dq));

  always @(u_host.sampled) u_gauge.host_sampled();

  int seconds;
  real expected;
  logic [7:0] value;

  initial begin
    if (!$value$plusargs("seconds=%d", seconds)) seconds = 600;
    u_gauge.set_temperature(30);
    for (int corner = 2; corner >= 0; corner--) begin  // slow, fast, typical
      u_gauge.set_corner(corner);
      #2ms;  // the power-on delay, in gauge time
      u_host.read(Temp, value);
      $display("corner %0d: %0d C", corner, value);
      if (value !== 8'd30) $fatal(1, "wrong temperature");
    end

    u_host.write(Nac, Full);
    u_gauge.set_current(-8.0);  // below 6C, where a discharge counts in full
    repeat (seconds) #4ms;
    u_gauge.set_current(0);

    u_host.read(Nac, value);
    expected = Full - 8000.0 * seconds / 3600 / StepMah;
    if (expected < 0) expected = 0;
    $display("NAC = %0d after %0d s; the datasheet gives %.1f", value, seconds, expected);
    if ((value > expected - 1.1 && value < expected + 0.1) !== 1'b1) $fatal(1, "wrong capacity");
    if (u_gauge.violations != 0) $fatal(1, "the host made %0d mistakes", u_gauge.violations);
    $display("PASS");
    $finish;
  end

endmodule
