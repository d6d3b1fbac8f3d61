`default_nettype none

// Which clocks the simulator's scheduler leaves out; see bq2019_die.
module warp_rules (
    input  wire          clk_i,
    input  wire          rst_i,
    input  wire          us_tick_i,
    input  wire          gauge_tick_i,
    input  wire  [255:0] inputs_i,       // all the other inputs of the die
    input  wire          image_valid_i,  // every clock runs while an image request is held
    input  wire          need_clock_i,
    input  wire          need_us_i,
    output logic         skipped_o       // the clock before this one would have been left out
);

  logic started;
  logic [256:0] inputs_q;

  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  tick_rules u_ticks (.clk_i, .us_tick_i, .gauge_tick_i);

  wire wanted = need_clock_i || (need_us_i && us_tick_i) || gauge_tick_i || image_valid_i;
  wire skip = started && {rst_i, inputs_i} == inputs_q && !wanted;

  initial skipped_o = 1'b0;

  always @(posedge clk_i) begin
    inputs_q  <= {rst_i, inputs_i};
    skipped_o <= skip;

    skips_between_microseconds : cover (skip && need_us_i);
    skips_a_microsecond : cover (skip && us_tick_i && !rst_i);
    skips_without_power : cover (skip && rst_i);
  end

endmodule

`resetall
