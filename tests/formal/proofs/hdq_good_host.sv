`default_nettype none

// A host anywhere inside the HDQ windows is decoded correctly, and the answer is inside them too.
// Time is counted in ticks, so the host's windows are a microsecond wider than the datasheet's and
// the device's a microsecond narrower.
module hdq_good_host (
    input wire       clk_i,
    input wire       rst_i,
    input wire       us_tick_i,
    input wire       host_low_i,
    input wire [8:0] response_us_i,
    input wire [7:0] rdata_i
);

  logic started, pull, write, read, answering, written, write_due_q, read_q;
  logic begins, ends, settled, device_pulled_q;
  logic [9:0] low_us, cycle_us;
  logic [7:0] command, data, wdata, reply_q;
  logic [6:0] addr;
  logic [3:0] position;
  wire low = host_low_i || pull;
  wire is_one = low_us >= 10'd31 && low_us <= 10'd51;
  wire is_zero = low_us >= 10'd99 && low_us <= 10'd146;
  wire is_break = low_us >= 10'd189;

  bq_hdq_slave dut (.clk_i, .rst_i, .us_tick_i, .response_us_i, .rdata_i,
                    .dq_i(!low), .dq_pull_o(pull), .addr_o(addr),
                    .write_o(write), .wdata_o(wdata), .read_o(read));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  tick_rules u_ticks (.clk_i, .us_tick_i, .gauge_tick_i(1'b0));
  pulse_timer u_low (.clk_i, .rst_i, .us_tick_i, .active_i(low), .begins_o(begins), .ends_o(ends),
                     .settled_o(settled), .length_o(low_us), .period_o(cycle_us));
  hdq_transfer u_transfer (.clk_i, .restart_i(rst_i || (ends && is_break)),
                           .bit_done_i(ends && !is_break), .bit_i(is_one), .position_o(position),
                           .command_o(command), .data_o(data),
                           .answering_o(answering), .written_o(written));

  wire [9:0] response_us = 10'(response_us_i);
  wire first_answer = position == 4'd8;

  always @(posedge clk_i) begin
    device_pulled_q <= pull;
    write_due_q <= !rst_i && (written || (write_due_q && !write));
    read_q <= read;
    if (read_q) reply_q <= rdata_i;
  end

  always @(posedge clk_i) if (started) begin
    response_is_legal : assume ($stable(response_us_i));
    response_in_range : assume (response_us >= 10'd190 && response_us <= 10'd450);
    if (answering) host_listens : assume (!host_low_i);
    if (host_low_i && begins) host_leaves_a_gap : assume ($past(settled) && !$past(low));
    if (ends && !device_pulled_q) host_keeps_the_windows : assume (is_one || is_zero || is_break);

    if (write) writes_what_was_sent : assert (write_due_q && {addr, wdata} == {command[6:0], data});
    if (settled) misses_no_write : assert (!write_due_q);
    reads_once_as_it_answers : assert (read == (pull && begins && first_answer));
    if (read) reads_what_was_asked : assert (addr == command[6:0]);
    if (pull) answers_only_a_read : assert (answering);
    if (ends && device_pulled_q) begin
      if (reply_q[position[2:0]]) one_in_window : assert (low_us > 10'd32 && low_us < 10'd50);
      if (!reply_q[position[2:0]]) zero_in_window : assert (low_us > 10'd80 && low_us < 10'd145);
    end
    if (pull && begins) begin
      if (first_answer) response_not_early : assert (cycle_us > response_us);
      if (!first_answer) cycle_not_short : assert (cycle_us > 10'd190);
    end
    if (answering && !low && !ends) begin
      if (first_answer) response_not_late : assert (cycle_us <= response_us + 10'd2);
      if (!first_answer) cycle_not_long : assert (cycle_us < 10'd250);
    end

    takes_a_write : cover (write && wdata == 8'hA5);
    takes_a_read : cover (read && addr == 7'h6E);
    sends_a_one : cover (ends && device_pulled_q && is_one);
    sends_the_last_zero : cover (ends && device_pulled_q && is_zero && position == 4'd15);
    break_cuts_a_command : cover (ends && is_break && position != '0);
  end

  // Helper invariants. They hold between edges; induction carries them across each one.
  wire [9:0] timer = 10'(dut.u_link.timer_q);
  wire in_step = timer <= cycle_us && cycle_us <= timer + 10'd1;
  wire [2:0] bits = position[2:0];
  wire [7:0] shift = dut.u_command.shift_q;
  wire [3:0] missing = 4'd8 - 4'(bits);

  always @(posedge clk_i) if (started && settled && !(low && dut.u_link.break_o)) begin
    same_bit : assert (dut.u_command.bit_count_q == bits);
    if (position[3]) same_address : assert (addr == command[6:0]);
    if (!answering) begin
      same_byte : assert (dut.u_command.state_q == (position[3] ? dut.u_command.Receive
                                                                : dut.u_command.Command));
      same_bits_in : assert (((position[3] ? data : command) << missing) ==
                             (shift >> missing << missing));
    end else if (first_answer && !low) begin
      awaits : assert (dut.u_command.state_q == dut.u_command.Await);
    end else begin
      sends : assert (dut.u_command.state_q == dut.u_command.Send);
      same_bits_out : assert ((shift << bits) == (reply_q >> bits << bits));
    end

    if (pull) begin
      pull_is_timed : assert (timer == low_us);
      pull_will_end : assert (timer <= (shift[0] ? 10'(dut.u_link.send_one_us)
                                                 : 10'(dut.u_link.send_zero_us)));
    end else if (low) begin
      bit_is_timed : assert (in_step && timer <= 10'(dut.u_link.BreakMinUs));
      bit_so_far : assert (
          (dut.u_link.state_q == dut.u_link.HostOne && timer <= 10'(dut.u_link.ZeroMinUs)) ||
          (dut.u_link.state_q == dut.u_link.HostZero && timer >= 10'(dut.u_link.ZeroMinUs)));
    end else if (!answering) begin
      idles : assert (dut.u_link.state_q == dut.u_link.Idle);
    end else if (first_answer) begin
      responds : assert (dut.u_link.state_q == dut.u_link.Respond && in_step);
    end else begin
      pauses : assert (dut.u_link.state_q == dut.u_link.Gap && in_step &&
                       timer <= 10'(dut.u_link.send_cycle_us));
    end
  end

  always @(posedge clk_i) if (started && low && !begins) begin
    one_clock_for_both : assert (low_us == cycle_us);
    if (dut.u_link.break_o)
      break_is_long : assert (low_us >= 10'(dut.u_link.BreakMinUs) && !answering);
  end

endmodule

`resetall
