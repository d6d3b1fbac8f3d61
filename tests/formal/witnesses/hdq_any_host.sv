module witness;
  `include "bench.svh"

  hdq_any_host proof (.*, .response_us_i(9'd190), .rdata_i(8'h00));

  initial begin
    wait_us(2);
    hdq_send(8'h80);
    hdq_send(8'hFF);
    hdq_send(8'h6E);
    wait_us(250);
    host_pulse(190, 40);  // over the first bit of the answer
    hdq_send(8'h6E);
    wait_us(100);
    power_cycle();
    finish();
  end
endmodule
