module witness;
  `include "bench.svh"

  sdq_any_host proof (.*, .id_i(56'h00), .mapped_i(1'b1), .is_flash_i(1'b0), .locked_i(1'b0),
                      .rdata_i(8'h00));

  localparam logic [7:0] ReadRom = 8'h33;

  initial begin
    host_pulse(480, 160);
    for (int i = 0; i < 8; i++) host_pulse(ReadRom[i] ? 1 : 60, 35);
    host_pulse(1, 60);
    host_pulse(480, 60);
    power_cycle();
    finish();
  end
endmodule
