`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The five counters of the bq2019 and bq2023, and the CLR register that maintains them.
module bq_counters (
    input  wire                clk_i,
    input  wire                rst_i,
    input  wire                retain_i,          // level: reset stops the counters but keeps them
    input  wire                gauge_tick_i,
    input  wire                awake_i,           // level: DTC and CTC run; SCR always does
    input  wire bq_pkg::sign_t count_i,           // pulse: add one to CCR or DCR
    input  wire bq_pkg::sign_t sense_sign_i,
    input  wire [8:0]          kelvin_i,
    input  wire                clr_write_i,       // pulse: the host writes clr_wdata_i to CLR
    input  wire [6:0]          clr_wdata_i,
    output logic [7:0]         clr_o,
    output logic               stat_pull_o,       // the STAT bit is 0
    output bq_pkg::counts_t    counts_o,
    output logic               slow_charge_o,     // STC
    output logic               slow_discharge_o,  // STD
    output logic               step_o             // pulse, 4096 an hour, awake or not
);

  logic lose_counts, tick;
  logic clear_ctc, clear_dtc, clear_scr, clear_ccr, clear_dcr;
  logic por_q, stat_q;
  logic [15:0] dcr_q, ccr_q, scr, dtc, ctc;

  assign lose_counts = rst_i && !retain_i;
  assign tick = gauge_tick_i && !rst_i;
  assign {clear_ctc, clear_dtc, clear_scr, clear_ccr, clear_dcr} =
      clr_write_i ? clr_wdata_i[4:0] : '0;

  // A clear takes one clock, so its bit never reads as 1.
  assign clr_o = {1'b0, por_q, stat_q, 5'b00000};
  assign stat_pull_o = !stat_q;
  assign counts_o = {dcr_q, ccr_q, scr, dtc, ctc};

  always_ff @(posedge clk_i) begin
    if (rst_i) {por_q, stat_q} <= 2'b11;
    else if (clr_write_i) {por_q, stat_q} <= clr_wdata_i[6:5];

    if (lose_counts || clear_dcr) dcr_q <= '0;
    else if (count_i.negative) dcr_q <= dcr_q + 1'b1;

    if (lose_counts || clear_ccr) ccr_q <= '0;
    else if (count_i.positive) ccr_q <= ccr_q + 1'b1;
  end

  bq_time_counter u_dtc (
      .clk_i,
      .rst_i  (lose_counts),
      .tick_i (tick && awake_i && sense_sign_i.negative),
      .clear_i(clear_dtc),
      .count_o(dtc),
      .slow_o (slow_discharge_o)
  );

  bq_time_counter u_ctc (
      .clk_i,
      .rst_i  (lose_counts),
      .tick_i (tick && awake_i && sense_sign_i.positive),
      .clear_i(clear_ctc),
      .count_o(ctc),
      .slow_o (slow_charge_o)
  );

  bq_divider #(.Ratio(90)) u_step (
      .clk_i,
      .clear_i(lose_counts),
      .pulse_i(tick),
      .pulse_o(step_o)
  );

  bq_self_discharge_counter u_scr (
      .clk_i,
      .rst_i  (lose_counts),
      .step_i (step_o),
      .kelvin_i,
      .clear_i(clear_scr),
      .count_o(scr)
  );

`ifdef BQ_CONTRACTS
  one_sign :
  assert property (@(posedge clk_i) disable iff (rst_i)
      count_i != '1 && sense_sign_i != '1);
`endif

endmodule

`resetall
