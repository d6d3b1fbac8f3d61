`default_nettype none

// Counts pulses since the last restart, and stops at its largest value.
module stopwatch #(
    parameter int unsigned Bits = 10
) (
    input  wire             clk_i,
    input  wire             restart_i,
    input  wire             pulse_i,    // counts on the clock of a restart too
    output logic [Bits-1:0] count_o
);

  always @(posedge clk_i) begin
    if (restart_i) count_o <= Bits'(pulse_i);
    else if (pulse_i && count_o != '1) count_o <= count_o + 1'b1;
  end

endmodule

`resetall
