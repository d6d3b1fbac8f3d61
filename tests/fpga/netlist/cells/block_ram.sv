`default_nettype none

// An 18 kbit RAM with two ports of 9 or 18 bits, as both Gowin and the ECP5 have. Yosys has no model
// of either. A wide port has its two byte enables in address bits 1 and 0.
module block_ram #(
    parameter int WidthA = 9,
    parameter int WidthB = 9,
    parameter int WordBits = 18,  // of each word in Init, with its padding
    parameter logic [1024*WordBits-1:0] Init = 0,  // 64 rows of 16 words, the first row on top
    parameter bit HoldsInWriteA = 1'b1,  // else the output is the old word, or the new one
    parameter bit WritesThrough = 1'b0
) (
    input  wire              clk_i,
    input  wire  [1:0]       enable_i,  // bit 0 is port A
    input  wire  [1:0]       write_i,
    input  wire  [1:0][13:0] addr_i,
    input  wire  [1:0][17:0] wdata_i,
    output logic [1:0][17:0] rdata_o
);

  logic [8:0] bytes_q[2048];

  initial begin
    for (int i = 0; i < 2048; i++)
      bytes_q[i] = Init[((63-i/32)*16+i%32/2)*WordBits+i%2*9+:9];
  end

  always @(posedge clk_i) begin
    for (int port = 0; port < 2; port++) begin
      automatic logic wide = (port == 0 ? WidthA : WidthB) == 18;
      automatic logic holds = port == 0 && HoldsInWriteA && write_i[port];
      for (int half = 0; half < 2; half++) begin
        automatic logic [10:0] at = {addr_i[port][13:4], wide ? 1'(half) : addr_i[port][3]};
        automatic logic writes = write_i[port] && (!wide || addr_i[port][half]);
        automatic logic [8:0] data = wdata_i[port][9*half+:9];
        if (enable_i[port] && (wide || half == 0)) begin
          if (writes) bytes_q[at] <= data;
          if (!holds) rdata_o[port][9*half+:9] <= writes && WritesThrough ? data : bytes_q[at];
        end
      end
    end
  end

endmodule

`resetall
