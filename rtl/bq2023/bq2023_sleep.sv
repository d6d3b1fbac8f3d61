`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2023's two ways to sleep: an idle hour, and PDET low.
// While PDET is low the idle-hour sleep neither begins nor ends, so raising PDET leaves a part that
// was already asleep as it was, unless the host has cleared SLEN meanwhile.
module bq2023_sleep (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire        step_i,        // pulse, 4096 an hour
    input  wire        bus_edge_i,    // pulse
    input  wire        count_i,       // pulse: a count of either polarity
    input  wire        pdet_i,        // level: the pack is in its host
    input  wire        slen_i,
    input  wire  [2:0] woe_i,
    output logic       awake_o,
    output logic       woke_o,        // pulse
    output logic       need_clock_o
);

  logic idle_sleep_q, was_awake_q, waking;
  logic [2:0] counts_q;  // in this hour; stops at 7
  logic restart_hour, hour_over, below_woe;

  assign restart_hour = rst_i || bus_edge_i;
  assign below_woe = {1'b0, counts_q} + {1'b0, woe_i} < 4'd8;  // always so at WOE 0
  assign waking = idle_sleep_q && pdet_i && (bus_edge_i || !slen_i);
  assign awake_o = pdet_i && !idle_sleep_q;
  assign woke_o = awake_o && !was_awake_q;
  assign need_clock_o = waking || awake_o != was_awake_q;

  // An hour that PDET cut short says nothing about the current, so waking starts a new one.
  bq_divider #(.Ratio(4096)) u_hour (
      .clk_i,
      .clear_i(restart_hour || woke_o),
      .pulse_i(step_i && awake_o),
      .pulse_o(hour_over)
  );

  always_ff @(posedge clk_i) begin
    if (restart_hour || woke_o || hour_over) counts_q <= '0;
    else if (count_i && counts_q != '1) counts_q <= counts_q + 1'b1;

    if (rst_i || waking) idle_sleep_q <= 1'b0;
    else if (hour_over && slen_i && below_woe) idle_sleep_q <= 1'b1;

    was_awake_q <= rst_i || awake_o;
  end

endmodule

`resetall
