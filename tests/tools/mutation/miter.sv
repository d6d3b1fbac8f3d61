`default_nettype none

// A mutant beside the original die, `DIE, under any inputs but with legal ticks. A low clk_i marks a
// clock that time warp leaves out; see hold_check.v.
module miter (
    input wire [ 11:0] mutant_i,
    input wire         warp_i,        // the mutant may ask for fewer clocks than the original
    input wire         clk_i,
    input wire         rst_i,
    input wire         retain_i,
    input wire         us_tick_i,
    input wire         gauge_tick_i,
    input wire [199:0] inputs_i       // the rest; see miter_die
);

  logic started_q = 1'b0;
  logic [1:0] us_wait_q = '0;
  logic [3:0] gauge_wait_q = '0;
  logic [201:0] levels, levels_q;
  logic [19:0] pins, mutant_pins;
  logic [1:0] need, mutant_need;
  logic us_tick, gauge_tick, wanted, too_lazy;

  assign levels = {rst_i || !started_q, retain_i && started_q, inputs_i};
  assign us_tick = us_tick_i && us_wait_q == '0;
  assign gauge_tick = gauge_tick_i && us_tick && gauge_wait_q == '0;
  assign wanted = mutant_need[0] || (mutant_need[1] && us_tick) || gauge_tick
               || levels != levels_q || inputs_i[17];  // image_i.valid

  // A mutant that asks for more clocks than it needs is slower, but the same chip.
  assign too_lazy = !mutant_need[0] && (need[0] || (need[1] && !mutant_need[1]));

  always_comb if (started_q) assert (pins == mutant_pins && (warp_i || !too_lazy));

  always_ff @(posedge clk_i) begin
    started_q <= 1'b1;
    levels_q  <= levels;
    if (us_tick || us_wait_q != '0) us_wait_q <= us_wait_q - 1'b1;
    if (gauge_tick) gauge_wait_q <= 4'd8;
    else if (us_tick && gauge_wait_q != '0) gauge_wait_q <= gauge_wait_q - 1'b1;
  end

  miter_die u_original (
      .clk_i,
      .mutant(12'd0),
      .ticks_i({gauge_tick, us_tick}),
      .levels_i(levels),
      .pins_o(pins),
      .need_o(need)
  );

  miter_die u_mutant (
      .clk_i(wanted || !warp_i || !started_q),
      .mutant(mutant_i),
      .ticks_i({gauge_tick, us_tick}),
      .levels_i(levels),
      .pins_o(mutant_pins),
      .need_o(mutant_need)
  );

endmodule

`resetall
