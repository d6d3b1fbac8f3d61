`timescale 1ns / 1ps

// A bq2019 and its wire. Python cannot call a task, so each of these variables calls one.
module gauge_tb;

  int milliamps, celsius = 25, corner;  // older Verilators let Python set no real
  bit host_pull, host_sample;  // the host toggles host_sample as it takes a bit
  tri1 wire_with_pull_up;
  wire dq = wire_with_pull_up;
  wire [31:0] violations = u_gauge.violations;

  assign wire_with_pull_up = host_pull ? 1'b0 : 1'bz;

  bq2019_part #(.RsenseOhms(0.02), .GaugeSpeed(1000)) u_gauge (.dq_io(wire_with_pull_up));

  always @(milliamps) u_gauge.set_current(milliamps / 1e3);
  always @(celsius) u_gauge.set_temperature(celsius);
  always @(corner) u_gauge.set_corner(corner);
  always @(posedge host_sample or negedge host_sample) u_gauge.host_sampled();

endmodule
