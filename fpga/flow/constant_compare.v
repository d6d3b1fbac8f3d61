// Yosys map: a comparison with a constant becomes plain gates. They pack three bits to a LUT, where
// the iCE40's carry chain would take a whole logic cell for each bit.
(* techmap_celltype = "$lt $le $gt $ge" *)
module constant_compare (A, B, Y);
  parameter A_SIGNED = 0;
  parameter B_SIGNED = 0;
  parameter A_WIDTH = 1;
  parameter B_WIDTH = 1;
  parameter Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "";
  parameter _TECHMAP_CONSTMSK_A_ = 0;
  parameter _TECHMAP_CONSTMSK_B_ = 0;

  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  localparam Signed = A_SIGNED && B_SIGNED;
  localparam Bits = A_WIDTH > B_WIDTH ? A_WIDTH : B_WIDTH;
  localparam WantsLess = _TECHMAP_CELLTYPE_ == "$lt" || _TECHMAP_CELLTYPE_ == "$le";
  localparam AllowsEqual = _TECHMAP_CELLTYPE_ == "$le" || _TECHMAP_CELLTYPE_ == "$ge";

  wire _TECHMAP_FAIL_ = !(&_TECHMAP_CONSTMSK_A_ || &_TECHMAP_CONSTMSK_B_);

  // Flipping the sign bits makes a signed comparison an unsigned one.
  wire [Bits-1:0] flip = {{Bits{1'b0}}, Signed} << (Bits - 1);
  wire [Bits-1:0] a = {{Bits{Signed && A[A_WIDTH-1]}}, A} ^ flip;
  wire [Bits-1:0] b = {{Bits{Signed && B[B_WIDTH-1]}}, B} ^ flip;
  wire [Bits:0] holds;  // for the lowest i bits

  assign holds[0] = AllowsEqual;
  genvar i;
  for (i = 0; i < Bits; i = i + 1) begin : gen_bit
    assign holds[i+1] = a[i] == b[i] ? holds[i] : WantsLess ? b[i] : a[i];
  end
  assign Y = holds[Bits];
endmodule
