module witness;
  `include "bench.svh"

  wire [1:0] pulse_i = {clock % 108 == 1 && clock != 1, 1'b0};  // just after every third tick

  offset_counts proof (.*, .tick_i(gauge_tick_i), .quiet_i(1'b1), .request_i(1'b0),
                       .positive_i(1'b0),
                       .write_i({clock == 2, 2'b00}), .restore_i(1'b0), .wdata_i(8'hC0));

  initial begin
    clocks(500);
    finish();
  end
endmodule
