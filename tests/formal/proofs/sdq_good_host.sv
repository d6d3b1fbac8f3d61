`default_nettype none

// A host anywhere inside the SDQ windows is decoded correctly, and every pulse sent is inside them.
// Time is counted in ticks, so the host's windows are a microsecond wider than the datasheet's and
// the device's a microsecond narrower. The datasheet's 1 us minimums are four clocks, as at 4 MHz.
module sdq_good_host (
    input wire clk_i,
    input wire rst_i,
    input wire us_tick_i,
    input wire host_low_i,
    input wire send_zero_i
);

  logic started, pull, pull_begins, pull_ends, slot_done, slot_bit, bus_reset;
  logic begins, ends, settled;
  logic bit_due_q, sends_zero_q, idle_q;
  logic [3:0] host_was_low_q;  // on the last four clocks
  logic [9:0] low_us, slot_us, high_us, pull_us;

  bq_sdq_link dut (.clk_i, .rst_i, .us_tick_i, .send_zero_i, .dq_i(!(host_low_i || pull)),
                   .dq_pull_o(pull), .bus_reset_o(bus_reset),
                   .slot_done_o(slot_done), .bit_o(slot_bit));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  tick_rules u_ticks (.clk_i, .us_tick_i, .gauge_tick_i(1'b0));
  pulse_timer u_host (.clk_i, .rst_i, .us_tick_i, .active_i(host_low_i), .begins_o(begins),
                      .ends_o(ends), .settled_o(settled), .length_o(low_us), .period_o(slot_us));
  pulse_timer u_pull (.clk_i, .rst_i, .us_tick_i, .active_i(pull),
                      .begins_o(pull_begins), .ends_o(pull_ends), .length_o(pull_us));
  stopwatch u_high (.clk_i, .restart_i(rst_i || ends), .pulse_i(us_tick_i), .count_o(high_us));

  wire is_one = low_us <= 10'd16;
  wire is_zero = low_us >= 10'd59 && low_us <= 10'd121;
  wire is_reset = low_us >= 10'd479;
  wire after_reset = is_reset && !host_low_i;

  always @(posedge clk_i) begin
    host_was_low_q <= {host_was_low_q[2:0], host_low_i};
    idle_q <= rst_i || (idle_q && !begins);
    bit_due_q <= !rst_i && (ends ? !is_reset : bit_due_q && !slot_done);
    if (begins) sends_zero_q <= send_zero_i;
  end

  always @(posedge clk_i) if (started) begin
    if (begins) host_recovers : assume (host_was_low_q == '0);
    if (begins && !idle_q) host_waits : assume (is_reset ? high_us >= 10'd299 : slot_us >= 10'd59);
    if (ends) host_pulls_for_1us : assume (host_was_low_q == '1);
    if (ends) host_keeps_the_windows : assume (is_one || is_zero || is_reset);
    if (host_low_i && !settled) bit_is_chosen_in_time : assume (begins || $stable(send_zero_i));

    if (slot_done) invents_no_slot : assert (bit_due_q);
    if (slot_done && !sends_zero_q) decodes_each_slot : assert (slot_bit == is_one);
    if (begins || (settled && slot_us >= 10'd59)) misses_no_slot : assert (!bit_due_q);
    if (bus_reset) slot_is_no_reset : assert (low_us > 10'd121);
    if (ends && is_reset) misses_no_reset : assert (bus_reset);
    if (!after_reset && !idle_q && !begins) begin
      if (pull) zero_is_released : assert (sends_zero_q && slot_us < 10'd30);
      if (sends_zero_q && slot_us <= 10'd15) zero_is_held : assert (pull || host_low_i);
    end
    if (after_reset && !ends) begin
      if (pull_begins) presence_not_early : assert (high_us > 10'd15 && high_us < 10'd60);
      if (high_us == 10'd59) presence_not_late : assert (pull);
      if (pull_ends) presence_in_window : assert (pull_us > 10'd60 && pull_us < 10'd240);
      if (pull) presence_ends : assert (high_us < 10'd299);
    end
    if (idle_q) silent_at_first : assert (!pull);

    takes_a_one : cover (slot_done && slot_bit && !sends_zero_q);
    takes_a_zero : cover (slot_done && is_zero);
    sends_a_zero : cover (pull_ends && !after_reset);
    sends_presence : cover (after_reset && pull_ends);
  end

  // Helper invariants. They hold between the host's edges; induction carries them across each one.
  wire [9:0] timer = 10'(dut.timer_q);
  wire [9:0] now_us = after_reset ? high_us : slot_us;
  wire in_step = timer <= now_us && now_us <= timer + 10'd1;

  always @(posedge clk_i) if (started) begin
    if (idle_q) nothing_yet : assert (dut.state_q == dut.Idle && low_us == '0 && !bit_due_q);
    if (host_low_i && !begins) one_clock_for_both : assert (low_us == slot_us && !bit_due_q);
    if (!begins) low_is_part_of_the_slot : assert (low_us <= slot_us);
  end

  always @(posedge clk_i) if (started && settled && !idle_q) begin
    case (dut.state_q)
      dut.Idle:
        slot_is_over : assert (!host_low_i && !bit_due_q &&
            now_us >= (after_reset ? 10'(dut.presence_end_us) : 10'(dut.SampleUs)));
      dut.SendZero:
        zero_is_timed : assert (!after_reset && in_step && timer <= 10'(dut.hold_zero_us));
      dut.Slot:
        slot_is_timed : assert (!after_reset && in_step && timer <= 10'(dut.SampleUs) &&
                                (!sends_zero_q || timer >= 10'(dut.hold_zero_us)));
      dut.Zero:
        low_is_timed : assert (host_low_i && in_step && timer >= 10'(dut.SampleUs) &&
                               timer <= 10'(dut.ResetMinUs));
      dut.Reset: reset_was_long : assert (host_low_i && low_us >= 10'(dut.ResetMinUs));
      dut.PresenceDelay:
        delay_is_timed : assert (after_reset && in_step && timer <= 10'(dut.presence_start_us));
      dut.Presence:
        presence_is_timed : assert (after_reset && in_step &&
            timer >= 10'(dut.presence_start_us) && timer <= 10'(dut.presence_end_us) &&
            timer - 10'(dut.presence_start_us) == (pull_begins ? '0 : pull_us));
      default:
        presence_is_over : assert (after_reset && in_step && timer >= 10'(dut.presence_end_us));
    endcase
    if (!host_low_i && (dut.state_q == dut.SendZero || dut.state_q == dut.Slot))
      low_was_short : assert (is_one && bit_due_q);
    if (dut.state_q == dut.SendZero) zero_was_chosen : assert (sends_zero_q);
    pulls_by_state : assert (pull == (dut.state_q == dut.SendZero || dut.state_q == dut.Presence));
  end

endmodule

`resetall
