`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2019's address map (Table 4) and FCMD codes (Table 5).
package bq2019_pkg;

  localparam logic [1:0] PageRam = 2'd0;  // address bits 6 and 5
  localparam logic [1:0] PageRegisters = 2'd3;

  localparam logic [6:0] AddrTmpl = 7'h60;
  localparam logic [6:0] AddrTmph = 7'h61;
  localparam logic [6:0] AddrFcmd = 7'h62;
  localparam logic [6:0] AddrClr = 7'h63;
  localparam logic [6:0] AddrMode = 7'h64;
  localparam logic [6:0] AddrCtcl = 7'h65;
  localparam logic [6:0] AddrCtch = 7'h66;
  localparam logic [6:0] AddrDtcl = 7'h67;
  localparam logic [6:0] AddrDtch = 7'h68;
  localparam logic [6:0] AddrScrl = 7'h69;
  localparam logic [6:0] AddrScrh = 7'h6A;
  localparam logic [6:0] AddrCcrl = 7'h6B;
  localparam logic [6:0] AddrCcrh = 7'h6C;
  localparam logic [6:0] AddrDcrl = 7'h6D;
  localparam logic [6:0] AddrDcrh = 7'h6E;
  localparam logic [6:0] AddrFpd = 7'h6F;
  localparam logic [6:0] AddrFpa = 7'h70;
  localparam logic [6:0] AddrOffctl = 7'h75;
  localparam logic [6:0] AddrOffctm = 7'h76;
  localparam logic [6:0] AddrCal = 7'h77;  // the ID ROM follows

  localparam logic [7:0] CmdProgramByte = 8'h0F;
  localparam logic [7:0] CmdErasePage0 = 8'h40;
  localparam logic [7:0] CmdErasePage1 = 8'h41;
  localparam logic [7:0] CmdErasePage2 = 8'h42;
  localparam logic [7:0] CmdEraseOffset = 8'h43;
  localparam logic [7:0] CmdRamToFlash = 8'h45;
  localparam logic [7:0] CmdFlashToRam = 8'h48;
  localparam logic [7:0] CmdPowerDown = 8'hF6;
  localparam logic [7:0] CmdCalibratePowerDown = 8'hF7;

  // One bit each for CAL, OFFCTM and OFFCTL.
  function automatic logic [2:0] offset_select(input logic [6:0] addr);
    offset_select = {addr == AddrCal, addr == AddrOffctm, addr == AddrOffctl};
  endfunction

endpackage

`resetall
