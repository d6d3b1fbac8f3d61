`default_nettype none

// Registers power up with any value, and the first clock is a reset.
module reset_rules (
    input  wire  clk_i,
    input  wire  rst_i,
    output logic started_o  // that clock has passed
);

  initial started_o = 1'b0;

  always @(posedge clk_i) begin
    started_o <= 1'b1;
    starts_in_reset : assume (started_o || rst_i);
  end

endmodule

`resetall
