`default_nettype none

// Measures the pulses of a signal in microsecond ticks.
module pulse_timer (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire        us_tick_i,
    input  wire        active_i,
    output logic       begins_o,   // the first clock of a pulse
    output logic       ends_o,     // the first clock after it
    output logic       settled_o,  // no edge for long enough that the device has acted on the last
    output logic [9:0] length_o,   // of this pulse so far, or of the last; not valid on begins_o
    output logic [9:0] period_o    // since it began; on begins_o, since the last one did
);

  localparam int unsigned SettleClocks = 5;

  logic [SettleClocks-1:0] history_q;

  always @(posedge clk_i) history_q <= rst_i ? '0 : {history_q[SettleClocks-2:0], active_i};

  assign begins_o = active_i && !history_q[0];
  assign ends_o = !active_i && history_q[0];
  assign settled_o = history_q == {SettleClocks{active_i}};

  stopwatch u_length (
      .clk_i,
      .restart_i(rst_i || begins_o),
      .pulse_i  (us_tick_i && active_i && !rst_i),
      .count_o  (length_o)
  );

  stopwatch u_period (
      .clk_i,
      .restart_i(rst_i || begins_o),
      .pulse_i  (us_tick_i && !rst_i),
      .count_o  (period_o)
  );

endmodule

`resetall
