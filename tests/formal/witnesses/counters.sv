module witness;
  `include "bench.svh"

  wire [1:0] sense_sign_i = clock % 2 == 0 ? 2'b01 : 2'b10;

  counters proof (.*, .retain_i(clock != 0), .gauge_tick_i(1'b1), .awake_i(1'b1),
                  .count_i(us_tick_i || clock == 2 ? sense_sign_i : 2'b00), .kelvin_i(9'd333),
                  .clr_write_i(1'b0), .clr_wdata_i(7'd0));

  initial begin
    clocks(90 * 256 + 4);  // a sixteenth of an hour of ticks
    power_cycle();
    finish();
  end
endmodule
