`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Block RAM with a write port and a read port. A word read while it is written is undefined.
module bq_dual_port_ram #(
    parameter int unsigned AddrBits = 4,
    parameter int unsigned InitBytes = 1,
    parameter logic [8*InitBytes-1:0] Init = '0,  // word 0 is bits 7 to 0; the rest start as 0
    parameter int unsigned DataBits = 8
) (
    input  wire                 clk_i,
    input  wire                 write_i,
    input  wire  [AddrBits-1:0] write_addr_i,
    input  wire  [DataBits-1:0] wdata_i,
    input  wire                 read_i,
    input  wire  [AddrBits-1:0] read_addr_i,
    output logic [DataBits-1:0] rdata_o        // from the clock after a read until the next read
);

  (* ram_style = "block", no_rw_check *) logic [DataBits-1:0] words_q[2**AddrBits];

  initial begin
    for (int i = 0; i < 2 ** AddrBits; i++) words_q[i] = DataBits'(8'(Init >> 8 * i));
  end

  // Not always_ff, which may not share a variable with an initial block.
  always @(posedge clk_i) begin
    if (write_i) words_q[write_addr_i] <= wdata_i;
    if (read_i) rdata_o <= words_q[read_addr_i];
  end

endmodule

`resetall
