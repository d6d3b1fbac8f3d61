module witness;
  `include "bench.svh"

  logic bus_reset_i = 1'b0, slot_done_i = 1'b0, bit_i = 1'b0;
  wire is_flash_i = proof.addr < 16'h00E0;

  sdq_commands proof (.*, .mapped_i(1'b1), .locked_i(1'b0), .rdata_i(8'hFF));

  // A bus reset, then `count` bytes, leftmost first.
  task automatic command(input int count, input logic [79:0] bytes);
    bus_reset_i = 1'b1;
    clocks(2);
    bus_reset_i = 1'b0;
    for (int i = 0; i < 8 * count; i++) begin
      bit_i = bytes[8*(count-1-i/8)+i%8];
      slot_done_i = 1'b1;
      clocks(1);
      slot_done_i = 1'b0;
      clocks(4);
    end
  endtask

  initial begin
    command(9, 72'h0F_DF_00_11_FF_5A_FF_22_FF);
    command(5, 40'h40_20_00_FF_5A);
    command(5, 40'h40_20_00_FF_5B);
    command(5, 40'hF0_00_00_FF_FF);
    finish();
  end
endmodule
