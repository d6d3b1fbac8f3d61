module witness;
  `include "bench.svh"

  logic write_i = 1'b0, erase_i = 1'b0;
  logic [15:0] addr_i = '0;

  bq2023_flash proof (.*, .retain_i(1'b0), .read_i(1'b0), .wdata_i(8'h00), .image_i(18'd0),
                      .watched_i(8'h20));

  task automatic request(input logic erase, input logic [15:0] addr, input int us);
    {write_i, erase_i, addr_i} = {!erase, erase, addr};
    clocks(1);
    {write_i, erase_i} = '0;
    wait_us(us);
  endtask

  initial begin
    wait_us(60);
    request(0, 16'h0020, 210);
    request(1, 16'h0020, 1600);
    request(0, 16'h0101, 210);  // locks every page
    request(0, 16'h0020, 1);
    request(1, 16'h0020, 1);
    finish();
  end
endmodule
