`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2023's register page, 0x100 to 0x10F (Table 4), by the low four address bits.
package bq2023_pkg;

  localparam logic [3:0] RegFed = 4'h1;
  localparam logic [3:0] RegTempl = 4'h2;
  localparam logic [3:0] RegTemph = 4'h3;
  localparam logic [3:0] RegClr = 4'h4;
  localparam logic [3:0] RegMode = 4'h5;
  localparam logic [3:0] RegCtcl = 4'h6;
  localparam logic [3:0] RegCtch = 4'h7;
  localparam logic [3:0] RegDtcl = 4'h8;
  localparam logic [3:0] RegDtch = 4'h9;
  localparam logic [3:0] RegScrl = 4'hA;
  localparam logic [3:0] RegScrh = 4'hB;
  localparam logic [3:0] RegCcrl = 4'hC;
  localparam logic [3:0] RegCcrh = 4'hD;
  localparam logic [3:0] RegDcrl = 4'hE;
  localparam logic [3:0] RegDcrh = 4'hF;

endpackage

`resetall
