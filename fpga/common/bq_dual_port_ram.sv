`default_nettype none

// Block RAM with a write port and a read port. A byte read while it is written is undefined.
module bq_dual_port_ram #(
    parameter int unsigned AddrBits = 4,
    parameter int unsigned InitBytes = 1,
    parameter logic [8*InitBytes-1:0] Init = '0  // byte 0 is bits 7 to 0; the rest start as 0
) (
    input  wire                 clk_i,
    input  wire                 write_i,
    input  wire  [AddrBits-1:0] write_addr_i,
    input  wire  [         7:0] wdata_i,
    input  wire                 read_i,
    input  wire  [AddrBits-1:0] read_addr_i,
    output logic [         7:0] rdata_o        // from the clock after a read until the next read
);

  (* ram_style = "block", no_rw_check *) logic [7:0] bytes_q[2**AddrBits];

  initial begin
    for (int i = 0; i < 2 ** AddrBits; i++) bytes_q[i] = 8'(Init >> 8 * i);
  end

  // Not always_ff, which may not share a variable with an initial block.
  always @(posedge clk_i) begin
    if (write_i) bytes_q[write_addr_i] <= wdata_i;
    if (read_i) rdata_o <= bytes_q[read_addr_i];
  end

endmodule

`resetall
