`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The five LEDs: when they are on, and what they show.
module bq2016_display #(
    parameter int unsigned FilterClocks = 2
) (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         gauge_tick_i,
    input  wire         disp_i,         // the DISP pin, asynchronous
    input  wire         above_2mv_i,    // level: shows the charge unasked
    input  wire         refresh_i,      // pulse: NAC, LMD or the temperature may have changed
    input  wire  [15:0] nac_i,
    input  wire  [15:0] lmd_i,
    input  wire         nimh_i,
    input  wire  [ 2:0] cold_steps_i,
    input  wire         low_voltage_i,  // level: SB is at EDV or below
    input  wire         blink_i,
    input  wire  [ 5:0] octl_i,
    input  wire         disable_i,      // level; wins over OCTL
    output logic [ 4:0] led_pull_o,     // bit 0 is LED1; pulled low is lit
    output logic        need_clock_o
);

  localparam int unsigned ShowTicks = 410;  // 4 s

  logic disp, disp_edge, pressed, asked_q, time_up, wanted, bar_valid, bar_busy, sync_busy;
  logic [4:0] bar, led_pull_d;

  assign pressed = disp_edge && !disp;
  assign wanted = asked_q || above_2mv_i;
  assign need_clock_o = sync_busy || bar_busy || wanted != bar_valid || led_pull_d != led_pull_o;

  assign led_pull_d = disable_i ? '0
                    : !octl_i[0] ? octl_i[5:1]
                    : !bar_valid ? '0
                    : low_voltage_i || !bar[0] ? {4'd0, blink_i} : bar;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      asked_q <= 1'b0;
      led_pull_o <= '0;
    end else begin
      if (pressed || time_up) asked_q <= pressed;
      led_pull_o <= led_pull_d;
    end
  end

  bq_line_sync #(.FilterClocks(FilterClocks)) u_disp (
      .clk_i,
      .rst_i,
      .line_i(disp_i),
      .level_o(disp),
      .edge_o(disp_edge),
      .need_clock_o(sync_busy)
  );

  bq_divider #(.Ratio(ShowTicks)) u_timer (
      .clk_i,
      .clear_i(rst_i || pressed),
      .pulse_i(gauge_tick_i && asked_q),
      .pulse_o(time_up)
  );

  // A dark display computes nothing.
  bq2016_bar_graph u_bar (
      .clk_i,
      .rst_i(rst_i || !wanted),
      .start_i(refresh_i || (!bar_valid && !bar_busy)),
      .nac_i,
      .lmd_i,
      .nimh_i,
      .cold_steps_i,
      .bar_o(bar),
      .valid_o(bar_valid),
      .busy_o(bar_busy)
  );

endmodule

`resetall
