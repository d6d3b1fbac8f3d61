module witness;
  `include "bench.svh"

  logic write_i = 1'b0;
  logic [7:0] wdata_i = '0;

  bq2019_flash proof (.*, .addr_i(7'h62), .read_i(1'b0), .erratum_i(2'd0), .image_i(18'd0),
                      .watched_i(8'h00));

  task automatic command(input logic [7:0] code, input int us);
    {write_i, wdata_i} = {1'b1, code};
    clocks(1);
    write_i = 1'b0;
    wait_us(us);
  endtask

  initial begin
    wait_us(60);
    command(8'h0F, 100);  // FPA and FPD are 0
    command(8'h48, 60);
    command(8'h40, 1600);
    command(8'h45, 100);
    finish();
  end
endmodule
