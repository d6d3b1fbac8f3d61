`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// Says when an HDQ host leaves the datasheet's timing. It drives nothing, and is for simulation.
module bq_hdq_checker #(
    parameter int Chip = 2019  // whose table applies: 2019 or 2016
) (
    input  wire dq_i,         // the wire
    input  wire chip_pull_i,  // the chip's dq_pull_o
    output int  violations_o
);

  initial if (Chip != 2019 && Chip != 2016) $fatal(1, "bq_hdq_checker: Chip must be 2019 or 2016");

  bq_check_limit #(.Symbol("t(B)"), .Of("the break"), .MinUs(190)) u_b ();
  bq_check_limit #(.Symbol("t(BR)"), .Of("the high time after a break"), .MinUs(40)) u_br ();
  bq_check_limit #(.Symbol("t(CYCH)"), .Of("the host's bit cycle"), .MinUs(190)) u_cych ();
  // The bq2016's own.
  bq_check_limit #(.Symbol("t(DSU)"), .Of("the host's 1"), .MaxUs(50)) u_dsu ();
  bq_check_limit #(.Symbol("t(DH)"), .Of("the host's 0"), .MinUs(90)) u_dh ();
  bq_check_limit #(.Symbol("t(SSU)"), .Of("the host's 0"), .MaxUs(145)) u_ssu ();
  // The bq2019's own.
  bq_check_limit #(.Symbol("t(HW1)"), .Of("the host's 1"), .MinUs(32), .MaxUs(50)) u_hw1 ();
  bq_check_limit #(.Symbol("t(HW0)"), .Of("the host's 0"), .MinUs(100), .MaxUs(145)) u_hw0 ();
  bq_check_limit #(.Symbol("flash wait"), .Of("the wait after a page command"), .MinUs(1520))
      u_page ();
  bq_check_limit #(.Symbol("flash wait"), .Of("the wait after programming a byte"), .MinUs(90))
      u_program ();

  // A pulse is taken for what bq_hdq_link takes it.
  localparam longint ZeroFromNs = 70_000, BreakFromNs = 170_000;
  localparam longint AnswerOverNs = 700_000;  // after this long a silence, no answer is coming
  localparam bit [7:0] ReadFcmd = 8'h62, WriteFcmd = 8'hE2;

  bit ended, chip_started, unused_chip_pulled, chip_ended;
  longint fall_ns, rise_ns;
  int flaws, fights = 0;

  bq_check_pulse u_pulse (
      .dq_i,
      .chip_pull_i,
      .ended_o(ended),
      .fall_ns_o(fall_ns),
      .rise_ns_o(rise_ns),
      .chip_started_o(chip_started),
      .chip_pulled_o(unused_chip_pulled),
      .chip_ended_o(chip_ended),
      .flaws_o(flaws)
  );

  assign violations_o = u_b.count + u_br.count + u_cych.count + u_dsu.count + u_dh.count +
      u_ssu.count + u_hw1.count + u_hw0.count + u_page.count + u_program.count + flaws + fights;

  bit [7:0] command, data;
  bit [3:0] bits;  // of this transfer's sixteen
  bit after_break, after_host_bit, page_busy, programming;
  longint last_fall_ns, last_rise_ns, command_ns, flash_ns;

  function automatic bit answer_due();
    return bits >= 8 && !command[7];
  endfunction

  task automatic check_spacing;
    if (after_break) u_br.check(last_rise_ns, fall_ns - last_rise_ns);
    if (after_host_bit) u_cych.check(last_fall_ns, fall_ns - last_fall_ns);
  endtask

  task automatic check_low_time(input longint low_ns);
    if (Chip == 2019 && low_ns < ZeroFromNs) u_hw1.check(fall_ns, low_ns);
    else if (Chip == 2019) u_hw0.check(fall_ns, low_ns);
    else if (low_ns < ZeroFromNs) u_dsu.check(fall_ns, low_ns);
    else begin
      u_dh.check(fall_ns, low_ns);
      u_ssu.check(fall_ns, low_ns);
    end
  endtask

  // The flash takes its time from the start of FCMD's last bit, and may be polled meanwhile.
  task automatic take_host_bit(input bit value);
    if (bits == 0) command_ns = fall_ns;
    if (bits < 8) command = {value, command[7:1]};
    else data = {value, data[7:1]};
    if (bits == 7 && command != ReadFcmd) begin
      if (page_busy) u_page.check(flash_ns, command_ns - flash_ns);
      if (programming) u_program.check(flash_ns, command_ns - flash_ns);
      {page_busy, programming} = 2'b00;
    end
    if (bits == 15 && Chip == 2019 && command == WriteFcmd) begin
      page_busy = (data >= 8'h40 && data <= 8'h43) || data == 8'h45;
      programming = data == 8'h0F;
      flash_ns = fall_ns;
    end
    bits++;
  endtask

  always @(posedge ended) begin
    if (answer_due() && fall_ns - last_fall_ns >= AnswerOverNs) bits = 0;
    if (rise_ns - fall_ns >= BreakFromNs) begin
      check_spacing();
      u_b.check(fall_ns, rise_ns - fall_ns);
      {after_break, after_host_bit, bits} = {2'b10, 4'd0};
    end else if (answer_due() || chip_started) begin
      if (!chip_started) begin
        if (fights == 0)
          $display("%m: at %.12gus: bus fight: the host sends while an answer is due",
                   fall_ns / 1e3);
        fights++;
      end else if (answer_due()) bits++;
      {after_break, after_host_bit} = 2'b00;
    end else begin
      check_spacing();
      if (!chip_ended) check_low_time(rise_ns - fall_ns);
      take_host_bit(rise_ns - fall_ns < ZeroFromNs);
      {after_break, after_host_bit} = 2'b01;
    end
    last_fall_ns = fall_ns;
    last_rise_ns = rise_ns;
  end

endmodule

/* verilator lint_restore */
`resetall
