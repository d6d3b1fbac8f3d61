`timescale 1ns / 1ps
/* verilator lint_off ZERODLY */  // a computed delay might be 0

// An SDQ (1-Wire) host for a single bq2023. Call its tasks from one process.
module sdq_host #(
    parameter real ResetUs = 500,
    parameter real RecoveryUs = 500,
    parameter real PresenceUs = 70,
    parameter real OneUs = 6,
    parameter real ZeroUs = 62,
    parameter real SlotUs = 70,
    parameter real SampleUs = 13
) (
    input  wire dq_i,
    output bit  pull_o  // pull the wire low
);

  logic [7:0] crc;  // of the bits on the wire; 0 after a right CRC has gone by
  /* verilator lint_off UNUSEDSIGNAL */
  event sampled;  // for a checker, if there is one
  /* verilator lint_on UNUSEDSIGNAL */

  task automatic reset(output logic present);
    pull_o = 1'b1;
    #(ResetUs * 1us) pull_o = 1'b0;
    #(PresenceUs * 1us) present = !dq_i;
    ->sampled;
    #((RecoveryUs - PresenceUs) * 1us);
  endtask

  // A read slot is a written 1 that the chip may hold low.
  task automatic slot(input logic sent, output logic seen);
    real low_us, sample_us;
    low_us = sent ? OneUs : ZeroUs;
    sample_us = SampleUs > low_us ? SampleUs : low_us + 0.1;
    pull_o = 1'b1;
    #(low_us * 1us) pull_o = 1'b0;
    #((sample_us - low_us) * 1us) seen = sent && dq_i;
    ->sampled;
    #((SlotUs - sample_us) * 1us);
    crc = (crc >> 1) ^ (crc[0] != seen ? 8'h8C : 8'h00);
  endtask

  task automatic send(input logic [7:0] value);
    logic unused;
    for (int i = 0; i < 8; i++) slot(value[i], unused);
  endtask

  task automatic receive(output logic [7:0] value);
    logic seen;
    for (int i = 0; i < 8; i++) begin
      slot(1'b1, seen);
      value[i] = seen;
    end
  endtask

  task automatic check_crc;
    logic [7:0] received;
    receive(received);
    if (crc !== 8'h00) $fatal(1, "sdq_host: the CRC 0x%h is wrong", received);
  endtask

  task automatic start(input logic [7:0] command, input logic [15:0] address);
    logic present;
    reset(present);
    if (present !== 1'b1) $fatal(1, "sdq_host: no presence pulse");
    send(8'hCC);  // Skip ROM
    crc = 8'h00;
    send(command);
    send(address[7:0]);
    send(address[15:8]);
  endtask

  // For RAM and registers. Flash also needs the program code.
  task automatic write(input logic [15:0] address, input logic [7:0] value);
    logic [7:0] unused_read_back;
    start(8'h0F, address);
    send(value);
    check_crc();
    receive(unused_read_back);
  endtask

  task automatic read(input logic [15:0] address, output logic [7:0] value);
    start(8'hF0, address);
    check_crc();
    receive(value);
  endtask

  // A counter may carry between its two bytes: then the low one is read again.
  task automatic read_pair(input logic [15:0] low_address, output logic [15:0] value);
    logic [7:0] first_high, low, high;
    read(low_address + 16'd1, first_high);
    read(low_address, low);
    receive(high);
    if (high != first_high) read(low_address, low);
    value = {high, low};
  endtask

endmodule

/* verilator lint_on ZERODLY */
