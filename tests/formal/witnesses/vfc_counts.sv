module witness;
  `include "bench.svh"

  wire signed [21:0] level_i = clock % 72 < 36 ? 1_000_000 : -1_000_000;

  vfc_counts proof (.*, .sample_i(gauge_tick_i));

  initial begin
    wait_us(250);
    finish();
  end
endmodule
