module witness;
  `include "bench.svh"

  logic send_zero_i = 1'b0;

  sdq_good_host proof (.*);

  initial begin
    wait_us(2);
    host_pulse(480, 300);
    host_pulse(15, 45);
    host_pulse(120, 1);
    send_zero_i = 1'b1;
    host_pulse(1, 59);
    finish();
  end
endmodule
