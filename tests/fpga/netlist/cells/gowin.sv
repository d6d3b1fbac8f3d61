`default_nettype none

// The Gowin cells that Yosys has no working model of, in the modes that the netlists use.
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSED */

module IOBUF (
    output wire O,
    inout  wire IO,
    input  wire I,
    input  wire OEN
);
  assign IO = OEN ? 1'bz : I;
  assign O  = IO;
endmodule

module DPX9B #(
    parameter int BIT_WIDTH_0 = 18, BIT_WIDTH_1 = 18, WRITE_MODE0 = 0, WRITE_MODE1 = 0,
    parameter READ_MODE0 = 0, READ_MODE1 = 0, BLK_SEL_0 = 0, BLK_SEL_1 = 0, RESET_MODE = "SYNC",
    parameter logic [18431:0] Init = 0
) (
    input  wire        CLKA, CEA, OCEA, RESETA, WREA, CLKB, CEB, OCEB, RESETB, WREB,
    input  wire [ 2:0] BLKSELA, BLKSELB,
    input  wire [13:0] ADA, ADB,
    input  wire [17:0] DIA, DIB,
    output wire [17:0] DOA, DOB
);
  block_ram #(
      .WidthA(BIT_WIDTH_0),
      .WidthB(BIT_WIDTH_1),
      .Init(Init),
      .HoldsInWriteA(WRITE_MODE0 == 0),
      .WritesThrough(WRITE_MODE0 == 1)
  ) u_ram (
      .clk_i(CLKA),
      .enable_i({CEB, CEA}),
      .write_i({WREB, WREA}),
      .addr_i({ADB, ADA}),
      .wdata_i({DIB, DIA}),
      .rdata_o({DOB, DOA})
  );
endmodule

module SPX9 #(
    parameter int BIT_WIDTH = 18, WRITE_MODE = 0,
    parameter READ_MODE = 0, BLK_SEL = 0, RESET_MODE = "SYNC",
    parameter logic [18431:0] Init = 0
) (
    input  wire        CLK, CE, OCE, RESET, WRE,
    input  wire [ 2:0] BLKSEL,
    input  wire [13:0] AD,
    input  wire [35:0] DI,
    output wire [35:0] DO
);
  block_ram #(
      .WidthA(BIT_WIDTH),
      .Init(Init),
      .HoldsInWriteA(WRITE_MODE == 0),
      .WritesThrough(WRITE_MODE == 1)
  ) u_ram (
      .clk_i(CLK),
      .enable_i({1'b0, CE}),
      .write_i({1'b0, WRE}),
      .addr_i({14'd0, AD}),
      .wdata_i(DI),
      .rdata_o(DO)
  );
endmodule

`resetall
