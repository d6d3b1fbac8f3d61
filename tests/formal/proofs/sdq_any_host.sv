`default_nettype none

// Whatever an SDQ host does, the device lets go of the line in time, pulls only in a slot that the
// host began or after a reset, and starts afresh after a reset.
module sdq_any_host (
    input wire        clk_i,
    input wire        rst_i,
    input wire        us_tick_i,
    input wire        host_low_i,
    input wire [55:0] id_i,
    input wire        mapped_i,
    input wire        is_flash_i,
    input wire        locked_i,
    input wire [7:0]  rdata_i
);

  logic started, pull, pull_begins, pull_ends, low_begins, low_settled;
  logic presence_due_q, ever_reset_q;
  logic [3:0] host_was_low_q;  // on the last four clocks
  logic [9:0] pull_us, low_us, filtered_low_us;
  wire low = host_low_i || pull;

  bq_sdq_slave dut (.clk_i, .rst_i, .us_tick_i, .id_i, .mapped_i, .is_flash_i, .locked_i, .rdata_i,
                    .dq_i(!low), .dq_pull_o(pull));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  tick_rules u_ticks (.clk_i, .us_tick_i, .gauge_tick_i(1'b0));
  pulse_timer u_pull (.clk_i, .rst_i, .us_tick_i, .active_i(pull),
                      .begins_o(pull_begins), .ends_o(pull_ends), .length_o(pull_us));
  pulse_timer u_low (.clk_i, .rst_i, .us_tick_i, .active_i(low),
                     .begins_o(low_begins), .settled_o(low_settled), .length_o(low_us));
  // A glitch does not interrupt a reset, so this one watches the line behind the filter.
  stopwatch u_filtered (.clk_i, .restart_i(rst_i || dut.u_link.line), .pulse_i(us_tick_i),
                        .count_o(filtered_low_us));

  wire is_reset = low && !low_begins && low_us >= 10'd479;
  // Longer than any slot, and than any other device's presence pulse.
  wire may_be_reset = filtered_low_us > 10'd300;
  // Such a low allows one presence pulse, and only before the link comes to rest.
  wire presence_over = pull_ends && pull_us > 10'd30 || dut.u_link.state_q == dut.u_link.Idle;
  wire at_start = dut.u_rom.state_q == dut.u_rom.Command && dut.u_rom.index_q == '0 &&
                  dut.u_memory.state_q == dut.u_memory.Command && dut.u_memory.bit_count_q == '0 &&
                  dut.u_memory.crc == '0;

  always @(posedge clk_i) begin
    host_was_low_q <= {host_was_low_q[2:0], host_low_i};
    presence_due_q <= !rst_i && (may_be_reset || (presence_due_q && !presence_over));
    ever_reset_q <= !rst_i && (may_be_reset || ever_reset_q);
  end

  always @(posedge clk_i) if (started) begin
    if (pull && !pull_begins)
      releases_in_time : assert (pull_us < (presence_due_q ? 10'd240 : 10'd29));
    if (pull_begins) pulls_only_when_prompted : assert (presence_due_q || host_was_low_q != '0);
    if (pull) silent_until_the_first_reset : assert (ever_reset_q);
    if (is_reset) bus_reset_restarts : assert (at_start && !pull);
    if ($past(rst_i)) reset_releases : assert (!pull);

    sends_presence : cover (pull_ends && presence_due_q);
    sends_a_zero : cover (pull_ends && !presence_due_q);
    bus_reset_cuts_a_command : cover (dut.bus_reset && dut.u_rom.state_q == dut.u_rom.ReadRom);
    sees_a_bus_reset : cover (is_reset);
    reset_cuts_a_pulse : cover (rst_i && pull);
  end

  // Helper invariants.
  wire [9:0] timer = 10'(dut.u_link.timer_q);
  wire low_most_of_the_time = 11'(timer) <= 11'(filtered_low_us) + 11'd32;

  always @(posedge clk_i) if (started) begin
    if (!ever_reset_q) all_silent : assert (dut.u_rom.state_q == dut.u_rom.Silent &&
                                            dut.u_memory.state_q == dut.u_memory.Silent);
    if (presence_due_q) due_after_a_reset : assert (ever_reset_q);
    if (low && low_settled && !dut.bus_reset) low_is_timed : assert (timer + 10'd2 >= low_us);
    case (dut.u_link.state_q)
      dut.u_link.SendZero:
        zero_is_timed : assert (timer == (pull_begins ? '0 : pull_us) &&
                                timer <= 10'(dut.u_link.hold_zero_us));
      dut.u_link.Slot: sample_is_ahead : assert (timer <= 10'(dut.u_link.SampleUs));
      dut.u_link.Zero, dut.u_link.PresenceEnd:
        reset_is_ahead : assert (timer <= 10'(dut.u_link.ResetMinUs) &&
                                 low_most_of_the_time);
      dut.u_link.Reset: reset_was_long : assert (presence_due_q);
      dut.u_link.PresenceDelay:
        presence_is_ahead : assert (presence_due_q && timer <= 10'(dut.u_link.presence_start_us));
      dut.u_link.Presence:
        presence_is_timed : assert (presence_due_q && timer <= 10'(dut.u_link.presence_end_us) &&
            timer == (pull_begins ? '0 : pull_us) + 10'(dut.u_link.presence_start_us) &&
            low_most_of_the_time);
      default: ;
    endcase
  end

endmodule

`resetall
