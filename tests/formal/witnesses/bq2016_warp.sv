module witness;
  `include "bench.svh"

  bq2016_warp proof (.*, .dq_i(!host_low_i), .retain_i(1'b0), .disp_i(1'b1), .response_us_i(9'd320),
                     .vpfc_i(8'd0), .prog_i(8'hFF), .kelvin_i(9'd298), .sb_mv_i(11'd700),
                     .ts_mv_i(12'd1650), .sense_i(23'd0), .offset_i(16'd0), .watched_i(8'd0));

  initial begin
    wait_us(60);
    host_pulse(10, 10);
    rst_i = 1'b1;
    wait_us(20);
    rst_i = 1'b0;
    finish();
  end
endmodule
