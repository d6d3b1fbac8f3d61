`default_nettype none

// The five counters of the bq2019 and bq2023 take each count once, and change in no other way but
// by a clear or a loss of power without backup.
module counters (
    input wire                clk_i,
    input wire                rst_i,
    input wire                retain_i,
    input wire                gauge_tick_i,
    input wire                awake_i,
    input wire bq_pkg::sign_t count_i,
    input wire bq_pkg::sign_t sense_sign_i,
    input wire [8:0]          kelvin_i,
    input wire                clr_write_i,
    input wire [6:0]          clr_wdata_i
);

  logic started, slow_charge, slow_discharge;
  logic [15:0] dcr, ccr, scr, dtc, ctc, dcr_q, ccr_q, scr_q;
  logic [6:0] dtc_ticks, ctc_ticks, scr_ticks_q;
  logic [7:0] dtc_steps, ctc_steps, eighths, eighths_q;
  logic [14:0] fraction_q;
  wire lose = rst_i && !retain_i;
  wire tick = gauge_tick_i && !rst_i;
  wire [4:0] clear = clr_write_i ? clr_wdata_i[4:0] : '0;

  bq_counters dut (.clk_i, .rst_i, .retain_i, .gauge_tick_i, .awake_i, .count_i, .sense_sign_i,
                   .kelvin_i, .clr_write_i, .clr_wdata_i, .counts_o({dcr, ccr, scr, dtc, ctc}),
                   .slow_charge_o(slow_charge), .slow_discharge_o(slow_discharge));
  reset_rules u_reset (.clk_i, .rst_i(lose), .started_o(started));
  time_count_rules u_dtc (.clk_i, .started_i(started), .lose_i(lose), .clear_i(clear[3]),
                          .tick_i(tick && awake_i && sense_sign_i.negative), .count_i(dtc),
                          .slow_i(slow_discharge), .ticks_o(dtc_ticks), .steps_o(dtc_steps));
  time_count_rules u_ctc (.clk_i, .started_i(started), .lose_i(lose), .clear_i(clear[4]),
                          .tick_i(tick && awake_i && sense_sign_i.positive), .count_i(ctc),
                          .slow_i(slow_charge), .ticks_o(ctc_ticks), .steps_o(ctc_steps));

  // SCR's rate in eighths of a count an hour. An hour is 4096 steps of 90 ticks.
  assign eighths = kelvin_i < 9'd273 ? 8'd1 : kelvin_i < 9'd283 ? 8'd2 : kelvin_i < 9'd293 ? 8'd4
                 : kelvin_i < 9'd303 ? 8'd8 : kelvin_i < 9'd313 ? 8'd16 : kelvin_i < 9'd323 ? 8'd32
                 : kelvin_i < 9'd333 ? 8'd64 : 8'd128;
  wire step = tick && scr_ticks_q == 7'd89;

  always @(posedge clk_i) begin
    dcr_q <= lose || clear[0] ? '0 : dcr + 16'(count_i.negative);
    ccr_q <= lose || clear[1] ? '0 : ccr + 16'(count_i.positive);
    eighths_q <= eighths;
    scr_ticks_q <= lose || step ? '0 : scr_ticks_q + 7'(tick);
    {scr_q, fraction_q} <= lose ? '0 : {scr, fraction_q} + (step ? 31'(eighths_q) : '0);
    if (clear[2]) scr_q <= '0;
  end

  always @(posedge clk_i) if (started) begin
    dcr_takes_each_count_once : assert (dcr == dcr_q);
    ccr_takes_each_count_once : assert (ccr == ccr_q);
    scr_keeps_every_fraction : assert (scr == scr_q);

    all_count : cover (dcr != '0 && ccr != '0 && scr != '0);
    backup_keeps_them : cover (rst_i && $past(rst_i) && dcr != '0);

    // Helper invariants.
    same_scr_fraction : assert ({dut.u_step.count_q, dut.u_scr.fraction_q} ==
                                {scr_ticks_q, fraction_q});
    same_dtc_fraction : assert ({dut.u_dtc.u_step.count_q, dut.u_dtc.u_slow_step.count_q} ==
                                {dtc_ticks, dtc_steps});
    same_ctc_fraction : assert ({dut.u_ctc.u_step.count_q, dut.u_ctc.u_slow_step.count_q} ==
                                {ctc_ticks, ctc_steps});
  end

endmodule

`resetall
