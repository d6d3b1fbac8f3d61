`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The Dallas/Maxim CRC-8, x^8 + x^5 + x^4 + 1, a bit at a time.
// To send the CRC, feed it crc_o[0]: it shifts out, least significant bit first, and leaves 0.
module bq_crc8 (
    input  wire        clk_i,
    input  wire        load_i,   // start from seed_i; wins over shift_i
    input  wire  [7:0] seed_i,
    input  wire        shift_i,  // pulse: take in bit_i
    input  wire        bit_i,
    output logic [7:0] crc_o
);

  localparam logic [7:0] ReflectedPolynomial = 8'h8C;

  always_ff @(posedge clk_i) begin
    if (load_i) crc_o <= seed_i;
    else if (shift_i) crc_o <= (crc_o >> 1) ^ (crc_o[0] != bit_i ? ReflectedPolynomial : 8'h00);
  end

endmodule

`resetall
