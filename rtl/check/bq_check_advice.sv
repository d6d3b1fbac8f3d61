`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// One kind of mistake that only the host's own signals show. It counts each, and prints the first:
// Before, then the measured time and After if there is one.
module bq_check_advice #(
    parameter Symbol = "",
    parameter Before = "",
    parameter After = ""
);

  int count = 0;
  // `?:` pads the shorter of two texts with zeros. Icarus 12 skips those only in a variable.
  bit [$bits(Symbol)-1:0] symbol = Symbol;

  task automatic give(input longint at_ns, input longint measured_ns);
    if (count == 0 && After == "")
      $display("%m: at %.12gus: %0s: %0s", at_ns / 1e3, symbol, Before);
    else if (count == 0)
      $display("%m: at %.12gus: %0s: %0s %.12gus %0s", at_ns / 1e3, symbol, Before,
               measured_ns / 1e3, After);
    count++;
  endtask

endmodule

/* verilator lint_restore */
`resetall
