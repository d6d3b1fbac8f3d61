// A Yosys techmap. Every flip-flop runs on the proof's one clock, and asserts that it would not
// have changed on a clock for which its own clock pin is low.
module \$dff #(
    parameter WIDTH = 1,
    parameter CLK_POLARITY = 1
) (
    input CLK,
    input [WIDTH-1:0] D,
    output [WIDTH-1:0] Q
);
  \$ff #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_ (.D(D), .Q(Q));
  \$assert holds (.A(D == Q), .EN(!CLK));
endmodule
