`default_nettype none

// Whatever an HDQ host does, the device lets go of the line in time, pulls only to answer a read,
// writes only after sixteen bits, and starts afresh after a break.
module hdq_any_host (
    input wire       clk_i,
    input wire       rst_i,
    input wire       us_tick_i,
    input wire       host_low_i,
    input wire [8:0] response_us_i,
    input wire [7:0] rdata_i
);

  logic started, pull, write, answering, written, host_pulled_q, host_low_q;
  logic pull_begins, pull_ends, low_settled, low_begins;
  logic [9:0] pull_us, low_us;
  logic [3:0] position;
  wire low = host_low_i || pull;

  bq_hdq_slave dut (.clk_i, .rst_i, .us_tick_i, .response_us_i, .rdata_i,
                    .dq_i(!low), .dq_pull_o(pull), .write_o(write));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  tick_rules u_ticks (.clk_i, .us_tick_i, .gauge_tick_i(1'b0));
  pulse_timer u_pull (.clk_i, .rst_i, .us_tick_i, .active_i(pull),
                      .begins_o(pull_begins), .ends_o(pull_ends), .length_o(pull_us));
  pulse_timer u_low (.clk_i, .rst_i, .us_tick_i, .active_i(low),
                     .begins_o(low_begins), .settled_o(low_settled), .length_o(low_us));
  // A pulse outside the windows may be read either way, so the link says which bits there were.
  hdq_transfer u_transfer (.clk_i, .restart_i(rst_i || dut.u_link.break_o),
                           .bit_done_i(dut.u_link.rx_valid_o || dut.u_link.tx_done_o),
                           .bit_i(dut.u_link.rx_bit_o), .position_o(position),
                           .answering_o(answering), .written_o(written));

  wire is_break = low && !low_begins && low_us >= 10'd189;

  always @(posedge clk_i) begin
    host_low_q <= host_low_i;
    host_pulled_q <= host_low_q || (host_pulled_q && !dut.u_link.rx_valid_o);
  end

  always @(posedge clk_i) if (started) begin
    if (pull && !pull_begins) releases_in_time : assert (pull_us < 10'd145);
    if (pull) pulls_only_to_answer : assert (answering);
    if (dut.u_link.rx_valid_o) bits_come_from_the_host : assert (host_pulled_q && !answering);
    writes_only_after_sixteen_bits : assert (write == $past(written && !rst_i));
    if (is_break) break_restarts : assert (position == '0 && !pull);
    if ($past(rst_i)) reset_restarts : assert (position == '0 && !pull);

    sends_a_zero : cover (pull_ends && pull_us > 10'd80);
    takes_a_write : cover (write);
    break_cuts_an_answer : cover (dut.u_link.break_o && answering);
    sees_a_break : cover (is_break);
    reset_cuts_a_pulse : cover (rst_i && pull);
  end

  // Helper invariants.
  wire [9:0] timer = 10'(dut.u_link.timer_q);
  wire receiving = dut.u_link.state_q == dut.u_link.HostOne ||
                   dut.u_link.state_q == dut.u_link.HostZero;
  wire pausing = dut.u_link.state_q == dut.u_link.Respond || dut.u_link.state_q == dut.u_link.Gap;

  always @(posedge clk_i) if (started) begin
    same_bit : assert (dut.u_command.bit_count_q == position[2:0]);
    same_turn : assert (dut.u_command.tx_valid_o == answering);
    same_byte : assert ((dut.u_command.state_q == dut.u_command.Command || write) == !position[3]);
    if (dut.u_command.state_q == dut.u_command.Await) first_bit : assert (position == 4'd8);
    if (pausing) pauses_in_its_turn : assert (answering);
    if (receiving) receives_in_the_hosts_turn : assert (host_pulled_q && !answering);
    if (pull) begin
      pull_is_timed : assert (timer == (pull_begins ? '0 : pull_us));
      pull_will_end : assert (timer <= (dut.u_link.tx_bit_i ? 10'(dut.u_link.send_one_us)
                                                            : 10'(dut.u_link.send_zero_us)));
    end
    if (receiving || dut.u_link.state_q == dut.u_link.Held)
      break_is_ahead : assert (timer <= 10'(dut.u_link.BreakMinUs));
    if (low && low_settled && !dut.u_link.break_o) low_is_timed : assert (timer + 10'd2 >= low_us);
  end

endmodule

`resetall
