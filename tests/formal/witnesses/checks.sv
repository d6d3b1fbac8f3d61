// Icarus Verilog runs these in place of a model's assertions, assumptions and covers.

// An assertion has a cover of its own: the condition that it stands under.
module witness_assert (input wire A, EN);
  logic checked = 1'b0;

  always @(posedge witness.clk_i) if (EN) begin
    checked <= 1'b1;
    if (A !== 1'b1) $fatal(1, "%m does not hold");
  end

  always @(witness.finished) if (!checked) $fatal(1, "%m is never checked");
endmodule

module witness_assume (input wire A, EN);
  always @(posedge witness.clk_i) if (EN && A !== 1'b1) $fatal(1, "the witness breaks %m");
endmodule

module witness_cover (input wire A, EN);
  logic reached = 1'b0;

  always @(posedge witness.clk_i) if (EN && A) reached <= 1'b1;

  always @(witness.finished) begin
    if (reached) $display("reached %m");
    else $fatal(1, "%m is never true");
  end
endmodule
