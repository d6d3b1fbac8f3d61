module witness;
  `include "bench.svh"

  hdq_good_host proof (.*, .response_us_i(9'd300), .rdata_i(8'h5B));

  initial begin
    wait_us(2);
    host_pulse(50, 140);
    host_pulse(190, 40);
    hdq_send(8'h80);
    hdq_send(8'hA5);
    hdq_send(8'h6E);
    wait_us(300 + 8 * 205);
    finish();
  end
endmodule
