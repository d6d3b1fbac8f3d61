`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Measures the front end's offset by nulling it: with the input shorted, the sign of what is left
// says which way to move the trim. It is done when that sign changes or vanishes.
//
// A trial shorts the input for the microsecond after a gauge tick. The VFC integrates only on
// ticks, so no charge is lost; gauge ticks must be at least 2 us apart.
module bq_auto_zero (
    input  wire                clk_i,
    input  wire                rst_i,
    input  wire                us_tick_i,
    input  wire                start_i,       // pulse; ignored while running_o
    input  wire                trial_i,       // pulse, on a gauge tick: the trim may move one step
    input  wire bq_pkg::sign_t level_sign_i,
    output logic               short_o,
    output bq_pkg::offset_t    trim_o,
    output logic               running_o,     // level; set by reset too
    output logic               need_us_o
);

  localparam int unsigned StepBits = 3;  // a step is 0.8 uV, a quarter of a count an hour

  logic signed [15-StepBits:0] steps_q;
  bq_pkg::sign_t last_sign_q;  // neither bit before the first trial
  logic nulled;

  assign trim_o = {steps_q, {StepBits{1'b0}}};
  assign nulled = level_sign_i == '0 || (last_sign_q != '0 && level_sign_i != last_sign_q);
  assign need_us_o = short_o;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      steps_q <= '0;
      last_sign_q <= '0;
      running_o <= 1'b1;
      short_o <= 1'b0;
    end else if (!running_o) begin
      running_o <= start_i;
    end else if (!short_o) begin
      short_o <= trial_i;
    end else if (us_tick_i) begin
      short_o <= 1'b0;
      running_o <= !nulled;
      last_sign_q <= nulled ? '0 : level_sign_i;
      if (!nulled) steps_q <= steps_q + (level_sign_i.negative ? '1 : $bits(steps_q)'(1));
    end
  end

`ifdef BQ_CONTRACTS
  trial_ends_before_the_next :
  assert property (@(posedge clk_i) disable iff (rst_i)
      trial_i |-> !short_o);
  trial_on_a_tick : assert property (@(posedge clk_i) disable iff (rst_i) trial_i |-> us_tick_i);
`endif

endmodule

`resetall
