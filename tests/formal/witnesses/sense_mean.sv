module witness;
  `include "bench.svh"

  wire signed [22:0] sense_i = clock < 10 ? 3_000_000 : clock % 1000 < 300 ? -777_777 : 0;

  sense_mean proof (.*, .gauge_tick_i(clock == 39_064));

  initial begin
    clocks(39_070);
    finish();
  end
endmodule
