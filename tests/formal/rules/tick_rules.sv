`default_nettype none

// The closest that ticks may follow each other. They may be any distance further apart, so a proof
// holds at every clock rate and speed.
module tick_rules (
    input wire clk_i,
    input wire us_tick_i,
    input wire gauge_tick_i
);

  logic [2:0] us_ticks_q = '0;  // on the last three clocks
  logic [7:0] gauge_ticks_q = '0;  // on the last eight microseconds

  always @(posedge clk_i) begin
    us_ticks_q <= {us_ticks_q[1:0], us_tick_i};
    if (us_tick_i) gauge_ticks_q <= {gauge_ticks_q[6:0], gauge_tick_i};

    if (us_tick_i) four_clocks_apart : assume (us_ticks_q == '0);
    if (gauge_tick_i) nine_us_apart : assume (us_tick_i && gauge_ticks_q == '0);
  end

endmodule

`resetall
