module witness;
  `include "bench.svh"

  bq2019_warp proof (.*, .dq_i(!host_low_i), .id_i(64'd0), .response_us_i(9'd300),
                     .kelvin_i(9'd298), .erratum_i(2'd0), .sense_i(23'd0), .offset_i(16'd0),
                     .image_i(18'd0), .watched_i(8'd0));

  initial begin
    wait_us(60);
    host_pulse(10, 10);
    rst_i = 1'b1;
    wait_us(20);
    rst_i = 1'b0;
    finish();
  end
endmodule
