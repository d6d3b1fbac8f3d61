`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// A half-duplex 8N1 UART whose characters carry four bits each, which it passes on one by one.
// The upper half of a character is a tag, so no data can be mistaken for the start of a frame.
//
//   bit   0      1  2  3  4    5  6  7  8    9
//         start  -- digit --   --- tag ---   stop       tag 3 from the host, 4 to it
module bq_digit_uart #(
    parameter int unsigned BitClocks = 104
) (
    input  wire  clk_i,
    input  wire  rst_i,
    input  wire  rx_i,     // asynchronous
    output logic tx_o,
    input  wire  send_i,   // level: send digits, and ignore rx_i; changes between characters
    input  wire  bit_i,    // the next bit to send
    output logic bit_o,    // the bit received
    output logic shift_o,  // pulse: bit_o is valid, or bit_i is taken
    output logic digit_o,  // pulse: a digit has ended
    output logic other_o   // pulse: a character that was no digit has ended
);

  localparam int unsigned TimerBits = $clog2(BitClocks) + 1;
  localparam logic [3:0] StopBit = 4'd9;
  // By bit number. The digit's own bits are 0 here.
  localparam logic [15:0] DigitBits = 16'(10'b0_0000_1111_0);
  localparam logic [15:0] Received = 16'(10'b1_0011_0000_0);
  localparam logic [15:0] Sent = 16'(10'b1_0100_0000_0);

  logic [TimerBits-1:0] timer_q;  // counts up to its top bit
  logic [3:0] bit_q;
  logic rx_meta_q, space_q, mismatch_q;
  logic waiting, tick, mismatch, ending;

  // A low that is gone by the middle of the start bit starts nothing.
  assign waiting = bit_q == '0 && bit_o && !send_i;
  assign tick = timer_q[TimerBits-1] && !waiting;
  assign ending = tick && bit_q == StopBit;
  assign mismatch = mismatch_q || (!send_i && !DigitBits[bit_q] && bit_o != Received[bit_q]);
  assign shift_o = tick && DigitBits[bit_q];
  assign tx_o = !space_q;  // idle from the first instant, since flip-flops start at 0

  always_ff @(posedge clk_i) begin
    {bit_o, rx_meta_q} <= {rx_meta_q, bq_pkg::resolved(rx_i)};
    digit_o <= ending && !mismatch;
    other_o <= ending && mismatch;

    if (rst_i || waiting) timer_q <= TimerBits'(2 ** (TimerBits - 1) - BitClocks / 2);
    else if (tick) timer_q <= TimerBits'(2 ** (TimerBits - 1) - BitClocks + 1);
    else timer_q <= timer_q + 1'b1;

    if (rst_i || ending) {bit_q, mismatch_q} <= '0;
    else if (tick) {bit_q, mismatch_q} <= {bit_q + 1'b1, mismatch};

    if (!send_i) space_q <= 1'b0;
    else if (tick) space_q <= !(DigitBits[bit_q] ? bit_i : Sent[bit_q]);
  end

endmodule

`resetall
