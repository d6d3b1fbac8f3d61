`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Power-down on command, once the current is low and any calibration is over.
module bq2019_sleep (
    input  wire  clk_i,
    input  wire  rst_i,
    input  wire  power_down_i,   // pulse
    input  wire  bus_edge_i,     // pulse: wakes the part, or cancels a power-down that still waits
    input  wire  calibrating_i,  // level
    input  wire  quiet_i,        // level: the sense voltage is below the WOE level
    output logic waiting_o,      // level: only quiet_i is missing
    output logic awake_o,
    output logic need_clock_o
);

  typedef enum logic [1:0] {
    Awake,
    Drowsy,  // the command has come
    Asleep   // only SCR counts
  } state_e;

  state_e state_q, state_d;

  assign waiting_o = state_q == Drowsy && !calibrating_i;
  assign awake_o = state_q != Asleep;
  assign need_clock_o = state_d != state_q;

  always_comb begin
    state_d = state_q;
    if (bus_edge_i) state_d = Awake;
    else if (power_down_i) state_d = Drowsy;
    else if (waiting_o && quiet_i) state_d = Asleep;
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) state_q <= Awake;
    else state_q <= state_d;
  end

endmodule

`resetall
