module witness;
  `include "bench.svh"

  wire set_lmd_i = clock == 2 || clock == 20;
  wire [15:0] value_i = clock == 2 ? 16'd8 : 16'd4;

  bq2016_nac proof (.*, .drain_i(1'b0), .set_nac_i(1'b0), .up_i(clock < 20), .down_i(clock > 20));

  initial begin
    clocks(30);
    finish();
  end
endmodule
