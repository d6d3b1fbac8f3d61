`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Finds |VSR| < VWOE from the VFC alone: level n of Table 3 is one pulse in n x 320 ticks.
module bq2019_quiet_detector (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire        gauge_tick_i,
    input  wire        watch_i,       // level: time the silence; what came before it does not count
    input  wire        restart_i,     // pulse: the VFC pulsed
    input  wire  [2:0] woe_i,
    output logic       quiet_o,       // level; at WOE 0, whenever there is no pulse
    output logic       need_clock_o
);

  logic [2:0] silent_periods_q;
  logic watching_q, restart, period_over;

  assign restart = rst_i || restart_i || !watching_q;
  // The pulse of the tick that ends the last period comes a clock later, and still spoils it.
  assign quiet_o = watching_q && silent_periods_q >= woe_i && !restart_i;
  assign need_clock_o = watching_q != watch_i;

  bq_divider #(.Ratio(320)) u_period (
      .clk_i,
      .clear_i(restart || !watch_i),
      .pulse_i(gauge_tick_i && !quiet_o),
      .pulse_o(period_over)
  );

  always_ff @(posedge clk_i) begin
    watching_q <= watch_i && !rst_i;
    if (restart || !watch_i) silent_periods_q <= '0;
    else if (period_over) silent_periods_q <= silent_periods_q + 1'b1;
  end

endmodule

`resetall
