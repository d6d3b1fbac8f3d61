`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// Says when an SDQ host leaves the datasheet's timing. It drives nothing, and is for simulation.
module bq_sdq_checker (
    input  wire dq_i,         // the wire
    input  wire chip_pull_i,  // dq_pull_o, ORed over the devices on the wire
    output int  violations_o
);

  bq_check_limit #(.Symbol("t(RSTL)"), .Of("the reset"), .MinUs(480), .MaxUs(960)) u_rstl ();
  bq_check_limit #(.Symbol("t(RSTH)"), .Of("the high time after a reset"), .MinUs(300)) u_rsth ();
  bq_check_limit #(.Symbol("t(LOW1)"), .Of("the host's 1"), .MinUs(1), .MaxUs(15)) u_low1 ();
  bq_check_limit #(.Symbol("t(LOW0)"), .Of("the host's 0"), .MinUs(60), .MaxUs(120)) u_low0 ();
  bq_check_limit #(.Symbol("t(LOWR)"), .Of("the host's pulse in a read slot"), .MinUs(1),
                   .MaxUs(15)) u_lowr ();
  bq_check_limit #(.Symbol("t(SLOT)"), .Of("the slot"), .MinUs(60)) u_slot ();
  bq_check_limit #(.Symbol("t(REC)"), .Of("the high time after a slot"), .MinUs(1)) u_rec ();
  bq_check_limit #(.Symbol("flash wait"), .Of("the wait after programming a byte"), .MinUs(200))
      u_program ();
  bq_check_limit #(.Symbol("flash wait"), .Of("the wait after an erase"), .MinUs(1500)) u_erase ();

  // A pulse is taken for what bq_sdq_link takes it, but a very long 0 was meant as a reset.
  localparam longint SampleNs = 30_000, ResetFromNs = 400_000, FailedResetFromNs = 240_000;

  bit ended, chip_started, chip_pulled, chip_ended;
  longint fall_ns, rise_ns;
  int flaws;

  bq_check_pulse u_pulse (
      .dq_i,
      .chip_pull_i,
      .ended_o(ended),
      .fall_ns_o(fall_ns),
      .rise_ns_o(rise_ns),
      .chip_started_o(chip_started),
      .chip_pulled_o(chip_pulled),
      .chip_ended_o(chip_ended),
      .flaws_o(flaws)
  );

  bq_check_sdq_turn u_turn ();

  assign violations_o = u_rstl.count + u_rsth.count + u_low1.count + u_low0.count + u_lowr.count +
      u_slot.count + u_rec.count + u_program.count + u_erase.count + flaws;

  bit after_reset, after_slot;
  longint last_fall_ns, last_rise_ns;

  task automatic check_spacing(input longint high_ns);
    if (after_reset) u_rsth.check(last_rise_ns, high_ns);
    if (after_slot) begin
      u_slot.check(last_fall_ns, fall_ns - last_fall_ns);
      u_rec.check(last_rise_ns, high_ns);
      if (u_turn.programming) u_program.check(last_rise_ns, high_ns);
      if (u_turn.erasing) u_erase.check(last_rise_ns, high_ns);
    end
  endtask

  // A chip's 0 hides a shorter pulse; a presence pulse joins those of a host that talks over it.
  function automatic bit is_the_hosts(input longint low_ns);
    return !chip_pulled || (!chip_ended && (u_turn.chip_sends() || low_ns >= ResetFromNs));
  endfunction

  task automatic check_low_time(input longint low_ns);
    if (low_ns >= FailedResetFromNs) u_rstl.check(fall_ns, low_ns);
    else if (u_turn.chip_sends()) u_lowr.check(fall_ns, low_ns);
    else if (low_ns < SampleNs) u_low1.check(fall_ns, low_ns);
    else u_low0.check(fall_ns, low_ns);
  endtask

  always @(posedge ended) begin
    if (after_slot && !chip_started && fall_ns - last_fall_ns < SampleNs) begin
      // The chip has yet to sample the last slot, and ignores this one.
      u_slot.check(last_fall_ns, fall_ns - last_fall_ns);
    end else if (!chip_started || rise_ns - fall_ns >= ResetFromNs) begin  // not a presence pulse
      if (!chip_started) check_spacing(fall_ns - last_rise_ns);
      if (!chip_started && is_the_hosts(rise_ns - fall_ns)) check_low_time(rise_ns - fall_ns);
      after_reset = rise_ns - fall_ns >= ResetFromNs;
      after_slot  = !after_reset;
      if (after_reset) u_turn.restart();
      else u_turn.take(!chip_pulled && rise_ns - fall_ns < SampleNs);
      last_fall_ns = fall_ns;
      last_rise_ns = rise_ns;
    end
  end

endmodule

/* verilator lint_restore */
`resetall
