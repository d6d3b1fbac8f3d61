`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The power-on reset and the activity LED, which share a timer.
module bq_board_indicator #(
    parameter int unsigned ClkHz = 12_000_000
) (
    input  wire  clk_i,
    input  wire  dq_i,        // asynchronous
    output logic rst_o,       // level, from configuration
    output logic bus_high_o,  // dq_i, synchronised
    output logic activity_o   // while the bus is low, and for 10 to 20 ms after
);

  localparam int unsigned ResetUs = 15;  // at least; block RAM is not ready at once
  localparam int unsigned ResetBit = $clog2((ClkHz + 999_999) / 1_000_000 * ResetUs);
  localparam int unsigned GlowBit = $clog2(ClkHz / 100);

  logic [GlowBit:0] timer_q = '0;
  logic running_q = 1'b0;
  logic dq_meta_q;

  assign rst_o = !running_q;
  assign activity_o = !timer_q[GlowBit];

  always_ff @(posedge clk_i) begin
    {bus_high_o, dq_meta_q} <= {dq_meta_q, bq_pkg::resolved(dq_i)};
    if (timer_q[ResetBit]) running_q <= 1'b1;
    if (running_q && !bus_high_o) timer_q <= '0;
    else if (activity_o) timer_q <= timer_q + 1'b1;
  end

endmodule

`resetall
