`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Passes one pulse in Ratio.
module bq_divider #(
    parameter int unsigned Ratio = 2
) (
    input  wire  clk_i,
    input  wire  clear_i,  // start again from zero; wins over pulse_i
    input  wire  pulse_i,
    output logic pulse_o   // on the same clock as every Ratio-th pulse_i
);

  localparam int unsigned Bits = $clog2(Ratio);

  logic [Bits-1:0] count_q;

  assign pulse_o = pulse_i && !clear_i && count_q == Bits'(Ratio - 1);

  always_ff @(posedge clk_i) begin
    if (clear_i || pulse_o) count_q <= '0;
    else if (pulse_i) count_q <= count_q + 1'b1;
  end

endmodule

`resetall
