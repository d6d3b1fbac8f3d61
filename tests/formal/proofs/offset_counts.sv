`default_nettype none

// The bq2019's offset compensation passes on every VFC pulse, and adds exactly one count for each
// period of ticks, even when the two coincide.
module offset_counts (
    input wire                clk_i,
    input wire                rst_i,
    input wire                tick_i,
    input wire bq_pkg::sign_t pulse_i,
    input wire                quiet_i,
    input wire                request_i,
    input wire                positive_i,
    input wire [2:0]          write_i,
    input wire                restore_i,
    input wire [7:0]          wdata_i
);

  logic started, compen, calreq, calok_n, chgoff;
  logic [19:0] period, ticks_q;
  logic [3:0] recent_ticks_q;  // on the last four clocks
  logic [1:0] owed_q;
  bq_pkg::sign_t count;

  bq_offset_calibration dut (.clk_i, .rst_i, .tick_i, .pulse_i, .quiet_i, .request_i, .write_i,
                             .restore_i, .wdata_i, .positive_i, .count_o(count),
                             .registers_o({compen, calreq, calok_n, chgoff, period}));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));

  wire compensating = compen && !calok_n && period != '0;
  wire due = compensating && ticks_q == period;
  wire added = count != '0 && pulse_i == '0;

  always @(posedge clk_i) begin
    recent_ticks_q <= {recent_ticks_q[2:0], tick_i};
    if (rst_i || !compensating || due || write_i != '0) ticks_q <= '0;
    else if (tick_i) ticks_q <= ticks_q + 1'b1;
    owed_q <= rst_i ? '0 : owed_q + 2'(due) - 2'(added);
  end

  always @(posedge clk_i) if (started) begin
    if (tick_i) ticks_are_apart : assume (recent_ticks_q == '0);
    if (pulse_i != '0) pulses_are_apart : assume ($past(pulse_i) == '0 && pulse_i != '1);
    if (restore_i && write_i != '0) restores_before_calibrating : assume (!calreq && !request_i);

    if (pulse_i != '0) passes_every_pulse : assert (count == pulse_i);
    if (added) adds_only_what_is_owed : assert (owed_q != '0);
    if (added) opposes_the_offset : assert (count.negative == chgoff && count.positive == !chgoff);
    if (owed_q != '0) pays_at_once : assert (owed_q == 2'd1 && (added || pulse_i != '0));

    adds_a_count : cover (added);
    pulse_meets_added_count : cover (owed_q != '0 && pulse_i != '0);

    // Helper invariants.
    same_debt : assert (owed_q == 2'(dut.owed_q));
    if (compensating) same_time : assert (dut.timer_q == ticks_q && ticks_q <= period);
    if (calreq) not_while_calibrating : assert (calok_n);
  end

endmodule

`resetall
