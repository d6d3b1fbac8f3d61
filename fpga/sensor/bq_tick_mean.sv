`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// A die takes one sense level a gauge tick, and a sensor makes two or three in that time. This is
// their mean, from 64 samples a tick, with the remainder carried so that no charge is lost.
//
// Unlike bq_sense_mean it follows a speed that changes. It keeps step with a bq_timebase that has
// the same reset and speed, half a tick apart, so that the die takes each mean exactly once.
module bq_tick_mean (
    input  wire               clk_i,      // 8 MHz or more, for seven samples in a microsecond
    input  wire               rst_i,
    input  wire               us_tick_i,
    input  wire        [ 9:0] speed_i,    // changes only with us_tick_i
    input  wire signed [24:0] level_i,    // in eighths of a step of mean_o
    output bq_pkg::sense_t    mean_o
);

  localparam logic signed [20:0] SampleTime = 21'sd78125;  // in 512ths of a microsecond

  logic signed [20:0] time_left_q;
  logic signed [31:0] sum_q;
  logic [5:0] samples_q;
  logic sample, full_q;

  assign sample = time_left_q[20] && !us_tick_i && !full_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {time_left_q, sum_q, mean_o, full_q} <= '0;
      samples_q <= 6'd32;
    end else begin
      if (us_tick_i || sample)
        time_left_q <= time_left_q + (sample ? SampleTime : -{2'd0, speed_i, 9'd0});
      full_q <= sample && samples_q == '1;
      if (sample) {sum_q, samples_q} <= {sum_q + 32'(level_i), samples_q + 1'b1};
      else if (full_q) {mean_o, sum_q} <= {sum_q[31:9], 32'(sum_q[8:0])};
    end
  end

`ifdef BQ_CONTRACTS
  speed_changes_on_a_tick :
  assert property (@(posedge clk_i) disable iff (rst_i)
      !us_tick_i |=> $stable(speed_i));
`endif

endmodule

`resetall
