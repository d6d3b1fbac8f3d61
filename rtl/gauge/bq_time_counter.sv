`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// DTC or CTC with its STD or STC flag: 4096 counts an hour, and 16 an hour while the flag is set.
module bq_time_counter (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         tick_i,   // pulse: a gauge tick spent in this direction
    input  wire         clear_i,  // pulse; keeps the fraction of 0.88 s, so clearing loses no time
    output logic [15:0] count_o,
    output logic        slow_o    // set by the first rollover, cleared by the second
);

  logic step, slow_step;

  bq_divider #(.Ratio(90)) u_step (
      .clk_i,
      .clear_i(rst_i),
      .pulse_i(tick_i),
      .pulse_o(step)
  );

  bq_divider #(.Ratio(256)) u_slow_step (
      .clk_i,
      .clear_i(rst_i || clear_i),
      .pulse_i(step && slow_o),
      .pulse_o(slow_step)
  );

  always_ff @(posedge clk_i) begin
    if (rst_i || clear_i) {slow_o, count_o} <= '0;
    else if (slow_o ? slow_step : step) {slow_o, count_o} <= {slow_o, count_o} + 1'b1;
  end

endmodule

`resetall
