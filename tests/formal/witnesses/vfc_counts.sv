module witness;
  `include "bench.svh"

  logic signed [21:0] level_i = 1_000_000;
  logic [1:0] lean_i = 2'b00;

  vfc_counts proof (.*, .sample_i(gauge_tick_i));

  initial begin
    clocks(40);
    level_i = -1_000_000;
    clocks(36 * 14);
    level_i = 1_000_000;
    clocks(36 * 15);
    lean_i = 2'b01;
    finish();
  end
endmodule
