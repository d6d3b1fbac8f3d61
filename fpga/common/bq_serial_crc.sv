`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// A CRC that starts from all ones and takes its message in wire order, a bit at a time.
// To send the CRC, feed it crc_o[0]. A message followed by its CRC leaves 0.
module bq_serial_crc #(
    parameter int unsigned Bits = 16,
    parameter logic [Bits-1:0] ReflectedPolynomial = 16'h8408
) (
    input  wire             clk_i,
    input  wire             clear_i,  // wins over shift_i
    input  wire             shift_i,  // pulse: take in bit_i
    input  wire             bit_i,
    output logic [Bits-1:0] crc_o
);

  always_ff @(posedge clk_i) begin
    if (clear_i) crc_o <= '1;
    else if (shift_i) crc_o <= (crc_o >> 1) ^ (crc_o[0] != bit_i ? ReflectedPolynomial : '0);
  end

endmodule

`resetall
