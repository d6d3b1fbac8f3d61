`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// bq_hdq_checker for a host that also shows when it drives the line high, and when it takes a bit's
// value. Tie either input to 0 if the host has no such signal.
module bq_hdq_host_checker #(
    parameter int Chip = 2019  // whose table applies: 2019 or 2016
) (
    input  wire dq_i,           // the wire
    input  wire chip_pull_i,    // the chip's dq_pull_o
    input  wire host_high_i,    // the host drives the wire high
    input  wire host_sample_i,  // rises as the host takes a bit of an answer; or call sampled()
    output int  violations_o
);

`ifndef VERILATOR
  timeunit 1ns; timeprecision 1ns;
`endif

  // After a bit's fall every part has ended a 1, and none has ended a 0.
  localparam longint ValidFromNs = 50_000, ValidToNs = 80_000;
  localparam longint EarliestAnswerNs = 190_000, LongestCycleNs = 250_000;
  localparam longint NewAnswerNs = 1_000_000;  // less than a command, and more than a bit
  localparam Window = "sample 50us to 80us after the fall";
  localparam Listen = "the answer may start after 190us: release the line and poll from 190us on";

  bq_check_advice #(
      .Symbol("bus fight"),
      .Before("the host drives the line high while the chip pulls it low")
  ) u_fight ();
  bq_check_advice #(
      .Symbol("t(RSPS)"),
      .Before("the host drives the line high until"),
      .After({"after its last bit fell; ", Listen})
  ) u_held ();
  bq_check_advice #(
      .Symbol("t(RSPS)"),
      .Before("the host misses the pulse at"),
      .After({"after its last bit fell; ", Listen})
  ) u_missed_first ();
  bq_check_advice #(
      .Symbol("missed pulse"),
      .Before("nobody samples a bit of the answer: wait for each of the eight pulses to fall")
  ) u_missed ();
  bq_check_advice #(
      .Symbol(Chip == 2016 ? "t(DSUB)" : "t(DW1)"),
      .Before("the host samples the chip's bit"),
      .After({"after its fall; a 1 may still be low at 50us: ", Window})
  ) u_early ();
  bq_check_advice #(
      .Symbol(Chip == 2016 ? "t(DV)" : "t(DW0)"),
      .Before("the host samples the chip's bit"),
      .After({"after its fall; a 0 may be over at 80us: ", Window})
  ) u_late ();

  int of_pulses;

  bq_hdq_checker #(.Chip(Chip)) u_pulses (.dq_i, .chip_pull_i, .violations_o(of_pulses));

  assign violations_o = of_pulses + u_fight.count + u_held.count + u_missed_first.count +
      u_missed.count + u_early.count + u_late.count;

  wire chip_low = chip_pull_i === 1'b1;
  wire host_high = host_high_i === 1'b1;
  wire fighting = chip_low && host_high;
  longint asked_ns, first_fall_ns, fall_ns = -NewAnswerNs;
  int sent, taken;  // bits of this answer

  function automatic longint now_ns();
    return longint'($realtime / 1ns);
  endfunction

  task automatic sampled;
    longint after_ns;
    after_ns = now_ns() - fall_ns;
    if (after_ns <= LongestCycleNs) begin
      if (taken == 0 && sent > 1) u_missed_first.give(first_fall_ns, first_fall_ns - asked_ns);
      else if (taken < sent - 1) u_missed.give(fall_ns, 0);
      if (after_ns < ValidFromNs) u_early.give(now_ns(), after_ns);
      if (after_ns > ValidToNs) u_late.give(now_ns(), after_ns);
      taken = sent;
    end
  endtask

  always @(posedge host_sample_i) if (host_sample_i === 1'b1) sampled();

  always @(posedge chip_low) begin
    if (now_ns() - fall_ns >= NewAnswerNs) begin
      asked_ns = u_pulses.last_fall_ns;
      first_fall_ns = now_ns();
      {sent, taken} = '0;
    end
    fall_ns = now_ns();
    sent++;
  end

  always @(posedge fighting) u_fight.give(now_ns(), 0);

  // A fight hides the chip's pulse on the wire, so the host's may still be the last one there.
  always @(negedge host_high) begin
    if (u_pulses.answer_due() && u_pulses.after_host_bit && dq_i !== 1'b0 || chip_low && sent == 1)
      if (now_ns() - u_pulses.last_fall_ns > EarliestAnswerNs)
        u_held.give(now_ns(), now_ns() - u_pulses.last_fall_ns);
  end

endmodule

/* verilator lint_restore */
`resetall
