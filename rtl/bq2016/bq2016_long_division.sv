`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Divides a number that arrives a bit at a time, most significant first. The quotient leaves the
// same way, a clock later, so one divider can feed the next.
module bq2016_long_division #(
    parameter int unsigned DivisorBits  = 4,
    parameter int unsigned QuotientBits = 3   // at least 3
) (
    input  wire                     clk_i,
    input  wire                     clear_i,
    input  wire                     valid_i,     // pulse: take in bit_i
    input  wire                     bit_i,
    input  wire  [ DivisorBits-1:0] divisor_i,
    output logic                    valid_o,     // pulse: bit 0 of quotient_o is new
    output logic [QuotientBits-1:0] quotient_o,  // one that overflows keeps its top bit set
    output logic [ DivisorBits-1:0] remainder_o
);

  logic [DivisorBits:0] partial, difference;
  logic fits;

  assign partial = {remainder_o, bit_i};
  assign difference = partial - {1'b0, divisor_i};
  assign fits = !difference[DivisorBits];

  always_ff @(posedge clk_i) begin
    valid_o <= valid_i && !clear_i;
    if (clear_i) begin
      quotient_o  <= '0;
      remainder_o <= '0;
    end else if (valid_i) begin
      quotient_o  <= {quotient_o[QuotientBits-1-:2] != '0, quotient_o[QuotientBits-3:0], fits};
      remainder_o <= fits ? difference[DivisorBits-1:0] : partial[DivisorBits-1:0];
    end
  end

endmodule

`resetall
