`default_nettype none

// Which clocks the simulator's scheduler leaves out, and which it gives to the bus link alone; see
// bq2019_die.
module warp_rules (
    input  wire          clk_i,
    input  wire          rst_i,
    input  wire          us_tick_i,
    input  wire          gauge_tick_i,
    input  wire  [255:0] inputs_i,         // all the other inputs of the die
    input  wire          image_valid_i,    // every clock runs while an image request is held
    input  wire          need_clock_i,
    input  wire          need_us_i,
    input  wire          others_timing_i,  // a block other than the link needs microseconds
    output logic         link_skipped_o,   // the link would not have had the clock before this one
    output logic         rest_skipped_o    // nor would the rest of the die
);

  logic started;
  logic [256:0] inputs_q;

  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  tick_rules u_ticks (.clk_i, .us_tick_i, .gauge_tick_i);

  wire quiet = started && {rst_i, inputs_i} == inputs_q
            && !need_clock_i && !gauge_tick_i && !image_valid_i;
  wire skip = quiet && !(need_us_i && us_tick_i);
  wire link_alone = quiet && !skip && !others_timing_i;

  initial {link_skipped_o, rest_skipped_o} = '0;

  always @(posedge clk_i) begin
    inputs_q <= {rst_i, inputs_i};
    link_skipped_o <= skip;
    rest_skipped_o <= skip || link_alone;

    clocks_the_link_alone : cover (link_alone);
    skips_between_microseconds : cover (skip && need_us_i);
    skips_a_microsecond : cover (skip && us_tick_i && !rst_i);
    skips_without_power : cover (skip && rst_i);
  end

endmodule

`resetall
