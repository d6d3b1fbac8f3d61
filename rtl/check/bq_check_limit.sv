`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// One row of a datasheet's timing table. It counts every violation, and prints the first on each
// side and any that is worse, in the words of bqemu's monitor.
module bq_check_limit #(
    parameter Symbol = "",
    parameter Of = "",
    parameter int MinUs = 0,
    parameter int MaxUs = 0  // 0 for none
);

  localparam longint MinNs = 1000 * MinUs, MaxNs = 1000 * MaxUs;

  int count = 0;
  longint shortest_ns = MinNs, longest_ns = MaxNs;

  task automatic check(input longint at_ns, input longint measured_ns);
    bit too_short, too_long;
    too_short = measured_ns < MinNs;
    too_long  = measured_ns > MaxNs && MaxUs != 0;
    if (too_short || too_long) count++;
    if (measured_ns < shortest_ns || (too_long && measured_ns > longest_ns)) begin
      $display("%m: at %.12gus: %0s: %0s is %.12gus; the %0s is %0dus", at_ns / 1e3, Symbol, Of,
               measured_ns / 1e3, too_short ? "minimum" : "maximum", too_short ? MinUs : MaxUs);
      if (too_short) shortest_ns = measured_ns;
      else longest_ns = measured_ns;
    end
  endtask

endmodule

/* verilator lint_restore */
`resetall
