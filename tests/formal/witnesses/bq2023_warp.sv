module witness;
  `include "bench.svh"

  bq2023_warp proof (.*, .dq_i(!host_low_i), .retain_i(1'b0), .pdet_i(1'b1), .id_i(56'h09),
                     .quarter_kelvin_i(11'd1192), .sense_i(23'd0), .offset_i(16'd0),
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
