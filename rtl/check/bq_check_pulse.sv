`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */

// Times each low pulse of a wire, for the checkers. X and Z count as high, and a line that is low
// from time 0 makes no pulse. A spike is reported instead, and so is X after the first level.
module bq_check_pulse (
    input  wire    dq_i,
    input  wire    chip_pull_i,
    output bit     ended_o,         // rises when a pulse has ended; the next five describe it
    output longint fall_ns_o,
    output longint rise_ns_o,
    output bit     chip_started_o,
    output bit     chip_pulled_o,
    output bit     chip_ended_o,    // so the wire does not show when the host let go
    output int     flaws_o          // spikes, and stretches of X
);

  // Under Verilator we take the testbench's unit: one of our own would force it to declare one.
`ifndef VERILATOR
  timeunit 1ns; timeprecision 1ns;
`endif

  localparam longint LongestSpikeNs = 150, SlowestRiseNs = 5000;

  wire low = dq_i === 1'b0;
  wire chip_low = chip_pull_i === 1'b1;
  longint chip_from_ns = -1, chip_until_ns = -1, unknown_from_ns = -1;
  int spikes = 0, unknowns = 0;

  // An X that goes on to the end of the run counts too.
  assign flaws_o = spikes + unknowns + int'(unknown_from_ns >= 0);

  function automatic longint now_ns();
    return longint'($realtime / 1ns);
  endfunction

  // The inputs may change in either order within a time step, so only their times are compared.
  function automatic bit chip_pulled_after(input longint time_ns);
    return chip_from_ns > chip_until_ns || chip_until_ns > time_ns;
  endfunction

  always @(posedge chip_low) chip_from_ns <= now_ns();
  always @(negedge chip_low) chip_until_ns <= now_ns();

  always @(posedge low or negedge low) begin
    if (low) begin
      fall_ns_o <= now_ns();
      ended_o   <= 1'b0;
    end else if (fall_ns_o > 0 && now_ns() - fall_ns_o > LongestSpikeNs) begin
      rise_ns_o <= now_ns();
      chip_pulled_o <= chip_pulled_after(fall_ns_o);
      chip_started_o <= chip_pulled_after(fall_ns_o) && chip_from_ns <= fall_ns_o;
      chip_ended_o <= chip_pulled_after(fall_ns_o) && chip_pulled_after(now_ns() - SlowestRiseNs);
      ended_o <= 1'b1;
    end else if (fall_ns_o > 0 && now_ns() > fall_ns_o) begin
      if (spikes == 0) $display("%m: at %.12gus: glitch: a spike on the line", fall_ns_o / 1e3);
      spikes <= spikes + 1;
    end
  end

`ifndef VERILATOR
  localparam Unknown = "unknown level: X on the line: two drivers fight, or one is not yet reset";

  bit had_level;

  initial had_level = dq_i === 1'b0 || dq_i === 1'b1;

  always @(dq_i) begin
    if (unknown_from_ns >= 0 && now_ns() > unknown_from_ns) begin
      if (unknowns == 0) $display("%m: at %.12gus: %0s", unknown_from_ns / 1e3, Unknown);
      unknowns = unknowns + 1;
    end
    unknown_from_ns = dq_i === 1'bx && had_level && now_ns() > 0 ? now_ns() : -1;
    if (dq_i !== 1'bx) had_level = 1'b1;
  end

  final if (unknown_from_ns >= 0) $display("%m: at %.12gus: %0s", unknown_from_ns / 1e3, Unknown);
`endif

endmodule

/* verilator lint_restore */
`resetall
