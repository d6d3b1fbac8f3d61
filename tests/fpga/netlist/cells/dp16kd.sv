`default_nettype none

// The ECP5's block RAM, in the modes that the netlists use. Yosys has no model of it.
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSED */

`define BITS14(p) p``13, p``12, p``11, p``10, p``9, p``8, p``7, p``6, p``5, p``4, p``3, p``2, p``1, p``0
`define BITS18(p) p``17, p``16, p``15, p``14, `BITS14(p)

module DP16KD #(
    parameter int DATA_WIDTH_A = 18, DATA_WIDTH_B = 18,
    parameter string WRITEMODE_A = "NORMAL", WRITEMODE_B = "NORMAL",
    parameter REGMODE_A = "", REGMODE_B = "", CSDECODE_A = "", CSDECODE_B = "", GSR = "",
    parameter CLKAMUX = "", CLKBMUX = "", RESETMODE = "", ASYNC_RESET_RELEASE = "",
    parameter logic [20479:0] Init = 0
) (
    input  wire CLKA, CEA, OCEA, RSTA, WEA, CSA2, CSA1, CSA0, `BITS14(ADA), `BITS18(DIA),
    input  wire CLKB, CEB, OCEB, RSTB, WEB, CSB2, CSB1, CSB0, `BITS14(ADB), `BITS18(DIB),
    output wire `BITS18(DOA), `BITS18(DOB)
);
  block_ram #(
      .WidthA(DATA_WIDTH_A),
      .WidthB(DATA_WIDTH_B),
      .WordBits(20),
      .Init(Init),
      .HoldsInWriteA(WRITEMODE_A == "NORMAL"),
      .WritesThrough(WRITEMODE_A == "WRITETHROUGH")
  ) u_ram (
      .clk_i(CLKA),
      .enable_i({CEB, CEA}),
      .write_i({WEB, WEA}),
      .addr_i({`BITS14(ADB), `BITS14(ADA)}),
      .wdata_i({`BITS18(DIB), `BITS18(DIA)}),
      .rdata_o({`BITS18(DOB), `BITS18(DOA)})
  );
endmodule

`resetall
