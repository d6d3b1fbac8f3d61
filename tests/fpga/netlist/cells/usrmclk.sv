`default_nettype none

// The ECP5's way to the clock pin of its flash. The harness reads `pin`.
/* verilator lint_off DECLFILENAME */
module USRMCLK (
    input wire USRMCLKI,
    input wire USRMCLKTS
);

  /* verilator lint_off UNUSEDSIGNAL */
  wire pin = USRMCLKI && !USRMCLKTS;

endmodule

`resetall
