`timescale 1ns / 1ps
/* verilator lint_off ZERODLY */  // a computed delay might be 0

// An HDQ host. Call its tasks from one process: u_host.read(7'h63, value).
module hdq_host #(
    parameter real BreakUs = 200,
    parameter real RecoveryUs = 50,
    parameter real OneUs = 40,
    parameter real ZeroUs = 120,
    parameter real CycleUs = 200,
    parameter real SampleUs = 65
) (
    input  wire dq_i,
    output bit  pull_o  // pull the wire low
);

  /* verilator lint_off UNUSEDSIGNAL */
  event sampled;  // for a checker, if there is one
  /* verilator lint_on UNUSEDSIGNAL */

  task automatic pulse(input real low_us);
    pull_o = 1'b1;
    #(low_us * 1us) pull_o = 1'b0;
  endtask

  task automatic send_break;
    pulse(BreakUs);
    #(RecoveryUs * 1us);
  endtask

  // Returns as the last pulse ends, since an answer may start within that bit's cycle.
  task automatic send(input logic [7:0] value);
    for (int i = 0; i < 8; i++) begin
      pulse(value[i] ? OneUs : ZeroUs);
      if (i < 7) finish_cycle(value[i]);
    end
  endtask

  task automatic finish_cycle(input logic last_bit);
    #((CycleUs - (last_bit ? OneUs : ZeroUs)) * 1us);
  endtask

  task automatic wait_for(input logic level);
    for (int us = 0; dq_i !== level; us++) begin
      if (us == 1000) $fatal(1, "hdq_host: the line has been %b for 1 ms", dq_i);
      #1us;
    end
  endtask

  task automatic receive(output logic [7:0] value);
    for (int i = 0; i < 8; i++) begin
      wait_for(1'b1);
      wait_for(1'b0);
      #(SampleUs * 1us) value[i] = dq_i;
      ->sampled;
    end
    #((CycleUs - SampleUs) * 1us);
  endtask

  task automatic write(input logic [6:0] address, input logic [7:0] value);
    send_break();
    send({1'b1, address});
    finish_cycle(1'b1);
    send(value);
    finish_cycle(value[7]);
  endtask

  task automatic read(input logic [6:0] address, output logic [7:0] value);
    send_break();
    send({1'b0, address});
    receive(value);
  endtask

  // A counter may carry between its two bytes: then the low one is read again.
  task automatic read_pair(input logic [6:0] low_address, output logic [15:0] value);
    logic [7:0] first_high, low, high;
    read(low_address + 7'd1, first_high);
    read(low_address, low);
    read(low_address + 7'd1, high);
    if (high != first_high) read(low_address, low);
    value = {high, low};
  endtask

endmodule

/* verilator lint_on ZERODLY */
