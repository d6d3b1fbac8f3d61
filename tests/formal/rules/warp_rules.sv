`default_nettype none

// Which clocks the simulator's scheduler leaves out, and on which it may let blocks rest; see
// bq2019_die, and each chip's list in sim/src/chips.
module warp_rules (
    input  wire          clk_i,
    input  wire          rst_i,
    input  wire          us_tick_i,
    input  wire          gauge_tick_i,
    input  wire  [ 63:0] sampled_i,      // the inputs that it changes only for a gauge tick
    input  wire  [255:0] inputs_i,       // all the other inputs of the die
    input  wire          image_valid_i,  // every clock runs while an image request is held
    input  wire          need_clock_i,
    input  wire          need_us_i,
    output logic         skipped_o,      // the die would not have had the clock before this one
    output logic         still_o         // that clock would have gone to the woken blocks alone
);

  logic started;
  logic [256:0] inputs_q;
  logic [63:0] sampled_q;

  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  tick_rules u_ticks (.clk_i, .us_tick_i, .gauge_tick_i);

  wire same_sampled = sampled_i == sampled_q;
  wire still = started && {rst_i, inputs_i} == inputs_q && (same_sampled || gauge_tick_i)
            && !image_valid_i;
  wire skip = still && same_sampled && !need_clock_i
           && (rst_i && !need_us_i || !gauge_tick_i && !(need_us_i && us_tick_i));

  initial {skipped_o, still_o} = '0;

  always @(posedge clk_i) begin
    inputs_q <= {rst_i, inputs_i};
    sampled_q <= sampled_i;
    skipped_o <= skip;
    still_o <= still;

    lets_blocks_rest_on_a_gauge_tick : cover (still && gauge_tick_i && !rst_i && !need_clock_i);
    lets_blocks_rest_on_a_microsecond : cover (still && us_tick_i && need_us_i && !need_clock_i);
    skips_between_microseconds : cover (skip && need_us_i);
    skips_a_microsecond : cover (skip && us_tick_i && !rst_i);
    skips_a_gauge_tick_without_power : cover (skip && gauge_tick_i);
  end

endmodule

`resetall
