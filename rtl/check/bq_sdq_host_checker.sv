`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// bq_sdq_checker for a host that also shows when it drives the line high, and when it takes the
// line's value. Tie either input to 0 if the host has no such signal.
module bq_sdq_host_checker (
    input  wire dq_i,           // the wire
    input  wire chip_pull_i,    // dq_pull_o, ORed over the devices on the wire
    input  wire host_high_i,    // the host drives the wire high
    input  wire host_sample_i,  // rises as the host takes a bit or presence; or call sampled()
    output int  violations_o
);

`ifndef VERILATOR
  timeunit 1ns; timeprecision 1ns;
`endif

  localparam longint DataValidToNs = 15_000, LongestSlotNs = 120_000;
  // After the reset every part's presence pulse has begun, and none has ended; and all have ended.
  localparam longint PresentFromNs = 60_000, PresentToNs = 75_000, PresenceOverNs = 300_000;
  localparam longint RiseCheckToNs = 5000;  // a look this early only checks that the line has risen
  localparam Window = "sample 60us to 75us after the reset";

  bq_check_advice #(
      .Symbol("bus fight"),
      .Before("the host drives the line high while the chip pulls it low")
  ) u_fight ();
  bq_check_advice #(
      .Symbol("t(PDH)"),
      .Before("the host looks for the presence pulse"),
      .After({"after the reset; some parts start it only at 60us: ", Window})
  ) u_early_presence ();
  bq_check_advice #(
      .Symbol("t(PDL)"),
      .Before("the host looks for the presence pulse"),
      .After({"after the reset; some parts end it at 75us: ", Window})
  ) u_late_presence ();
  bq_check_advice #(
      .Symbol("t(RDV)"),
      .Before("the host samples"),
      .After("into a read slot; the chip's 0 may be over at 15us: sample before then")
  ) u_late ();
  bq_check_advice #(
      .Symbol("t(RDV)"),
      .Before("the host samples"),
      .After("into a read slot, before its own pulse is over: sample just before 15us")
  ) u_early ();

  int of_pulses;

  bq_sdq_checker u_pulses (.dq_i, .chip_pull_i, .violations_o(of_pulses));

  assign violations_o = of_pulses + u_fight.count + u_early_presence.count +
      u_late_presence.count + u_late.count + u_early.count;

  wire low = dq_i === 1'b0;
  wire chip_low = chip_pull_i === 1'b1;
  wire fighting = chip_low && host_high_i === 1'b1;
  longint slot_ns;
  bit reading;

  function automatic longint now_ns();
    return longint'($realtime / 1ns);
  endfunction

  task automatic check_presence(input longint after_ns);
    if (after_ns > RiseCheckToNs && after_ns < PresentFromNs)
      u_early_presence.give(now_ns(), after_ns);
    if (after_ns > PresentToNs && after_ns < PresenceOverNs)
      u_late_presence.give(now_ns(), after_ns);
  endtask

  task automatic check_bit(input longint after_ns);
    if (after_ns > DataValidToNs) u_late.give(now_ns(), after_ns);
    else if (u_pulses.rise_ns < slot_ns && !chip_low) u_early.give(now_ns(), after_ns);
  endtask

  task automatic sampled;
    if (u_pulses.after_reset && slot_ns < u_pulses.last_rise_ns)
      check_presence(now_ns() - u_pulses.last_rise_ns);
    else if (reading && now_ns() - slot_ns < LongestSlotNs) check_bit(now_ns() - slot_ns);
  endtask

  always @(posedge host_sample_i) if (host_sample_i === 1'b1) sampled();

  // A fall that a chip makes starts no slot.
  always @(posedge low) begin
    if (chip_pull_i !== 1'b1) begin
      slot_ns = now_ns();
      reading = u_pulses.u_turn.chip_sends();
    end
  end

  always @(posedge fighting) u_fight.give(now_ns(), 0);

endmodule

/* verilator lint_restore */
`resetall
