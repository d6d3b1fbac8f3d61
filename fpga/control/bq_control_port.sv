`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The frames of the control protocol. A request is held back until its CRC has been checked; then
// its data is written, if it asks for that, and the block is read out as the reply.
//
//   digit_q   62 63      0 ... 31    32 ... 35
//             command    16 bytes    CRC-16         the same in both directions
module bq_control_port #(
    parameter int unsigned BitClocks = 104
) (
    input  wire                      clk_i,
    input  wire                      rst_i,
    input  wire                      rx_i,
    output logic                     tx_o,
    output bq_board_pkg::block_req_t req_o,
    input  wire                      ready_i,   // req_o is taken on this clock
    input  wire  [7:0]               rdata_i,   // on the clock after a read was taken
    output logic                     writing_o  // level: a block is partly written
);

  localparam logic [5:0] FirstDigit = 6'd62;

  typedef enum logic [1:0] {
    Ignore,   // until a character that is no digit
    Receive,
    Write,    // runs through the digits again, one or more clocks each
    Reply
  } state_e;

  state_e state_q, state_d;
  logic [5:0] digit_q;
  logic [7:0] command_q, byte_q, held_byte;
  logic [14:0] unused_crc;
  logic in_command, in_data, in_crc, second_digit, last_digit, sending;
  logic rx_bit, line_bit, crc_bit, shift, digit_done, other_done, step, restart;
  logic refused, asks_to_write, damaged_q, fetch_q, fetched_q;

  assign in_data = !digit_q[5];
  assign in_command = digit_q[5] && digit_q[4];
  assign in_crc = digit_q[5] && !digit_q[4];
  assign second_digit = digit_q[0];
  assign last_digit = in_crc && digit_q[1:0] == '1;

  assign sending = state_q == Reply;
  assign writing_o = state_q == Write;
  assign refused = damaged_q || command_q[6:5] != '0;
  assign asks_to_write = command_q[7];
  assign step = writing_o ? ready_i : digit_done;
  assign restart = state_q == Ignore || other_done || (step && last_digit);

  always_comb begin
    state_d = state_q;
    if (step && last_digit) begin
      if (sending || refused) state_d = Ignore;
      else if (state_q == Receive && asks_to_write) state_d = Write;
      else state_d = Reply;
    end else if (other_done) begin
      state_d = Receive;
    end
  end

  assign line_bit = !sending ? rx_bit : in_data ? byte_q[0] : in_command ? command_q[0] : crc_bit;

  assign req_o.valid = in_data && (writing_o ? second_digit : fetch_q);
  assign req_o.write = writing_o;
  assign req_o.block = command_q[4:0];
  assign req_o.index = digit_q[4:1];
  assign req_o.data = held_byte;

  always_ff @(posedge clk_i) begin
    if (rst_i) state_q <= Ignore;
    else state_q <= state_d;

    if (restart) digit_q <= FirstDigit;
    else if (step) digit_q <= digit_q + 1'b1;

    if (restart) damaged_q <= 1'b0;
    else if (shift && in_crc && line_bit != crc_bit) damaged_q <= 1'b1;

    // Sending rotates the command, which leaves it as it was.
    if (shift && in_command) command_q <= {line_bit, command_q[7:1]};

    // The next byte arrives during the stop and start bits.
    fetch_q <= sending && (fetch_q ? !ready_i : digit_done && second_digit);
    fetched_q <= fetch_q && ready_i;
    if (fetched_q) byte_q <= rdata_i;
    else if (shift) byte_q <= {rx_bit, byte_q[7:1]};
  end

  bq_digit_uart #(.BitClocks(BitClocks)) u_uart (
      .clk_i,
      .rst_i,
      .rx_i,
      .tx_o,
      .send_i(sending),
      .bit_i(line_bit),
      .bit_o(rx_bit),
      .shift_o(shift),
      .digit_o(digit_done),
      .other_o(other_done)
  );

  bq_serial_crc #(.Bits(16), .ReflectedPolynomial(16'h8408)) u_crc (
      .clk_i,
      .clear_i(restart),
      .shift_i(shift),
      .bit_i  (line_bit),
      .crc_o  ({unused_crc, crc_bit})
  );

  bq_dual_port_ram #(.AddrBits(4)) u_held (
      .clk_i,
      .write_i(digit_done && in_data),
      .write_addr_i(digit_q[4:1]),
      .wdata_i(byte_q),
      .read_i(writing_o),
      .read_addr_i(digit_q[4:1]),
      .rdata_o(held_byte)
  );

`ifdef BQ_CONTRACTS
  request_holds :
  assert property (@(posedge clk_i) disable iff (rst_i)
      req_o.valid && !ready_i |=> req_o.valid && $stable({req_o.block, req_o.index}));
`endif

endmodule

`resetall
