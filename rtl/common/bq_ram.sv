`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Bytes behind one port, in the form that every synthesis tool maps to block RAM. No reset.
module bq_ram #(
    parameter int unsigned AddrBits = 5,
    parameter logic [7:0] Fill = 8'h00,  // initial value of every byte that InitFile leaves out
    parameter InitFile = ""  // $readmemh text, or none
) (
    input  wire                 clk_i,
    input  wire                 enable_i,
    input  wire                 write_i,
    input  wire  [AddrBits-1:0] addr_i,
    input  wire  [         7:0] wdata_i,
    output logic [         7:0] rdata_o   // from the clock after a read until the next read
);

  (* ram_style = "block" *) logic [7:0] bytes_q[2**AddrBits];

  // Yosys lets the fill win over $readmemh, whatever their order, so there it stands aside for a
  // file, and bytes that the file leaves out are undefined.
`ifdef YOSYS
  localparam bit Filled = InitFile == "";
`else
  localparam bit Filled = 1'b1;
`endif

  initial begin
    if (Filled) for (int i = 0; i < 2 ** AddrBits; i++) bytes_q[i] = Fill;
    if (InitFile != "") $readmemh(InitFile, bytes_q);
  end

  // A block RAM's output has no reset. This keeps X from a simulation until the first read.
`ifndef SYNTHESIS
  initial rdata_o = Fill;
`endif

  // Not always_ff, which may not share a variable with an initial block.
  always @(posedge clk_i) begin
    if (enable_i && write_i) bytes_q[addr_i] <= wdata_i;
    if (enable_i && !write_i) rdata_o <= bytes_q[addr_i];
  end

endmodule

`resetall
