`default_nettype none

// DTC or CTC: one count for every 90 ticks, or for every 90 x 256 after an odd number of rollovers.
module time_count_rules (
    input  wire         clk_i,
    input  wire         started_i,
    input  wire         lose_i,
    input  wire         clear_i,
    input  wire         tick_i,
    input  wire  [15:0] count_i,
    input  wire         slow_i,
    output logic [ 6:0] ticks_o,  // towards the next step
    output logic [ 7:0] steps_o   // towards the next slow count
);

  logic [16:0] expected_q;
  wire step = tick_i && ticks_o == 7'd89;

  always @(posedge clk_i) begin
    ticks_o <= lose_i || step ? '0 : ticks_o + 7'(tick_i);
    steps_o <= steps_o + 8'(step && slow_i);
    expected_q <= {slow_i, count_i} + 17'(step && (!slow_i || steps_o == 8'd255));
    if (lose_i || clear_i) {steps_o, expected_q} <= '0;

    if (started_i) begin
      counts_every_tick_once : assert ({slow_i, count_i} == expected_q);
      counts : cover (count_i == 16'd2);
    end
  end

endmodule

`resetall
