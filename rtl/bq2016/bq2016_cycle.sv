`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The 2-second measurement cycle and the 4 Hz blink. The first measurement follows reset at once.
module bq2016_cycle (
    input  wire  clk_i,
    input  wire  rst_i,
    input  wire  gauge_tick_i,
    input  wire  meters_busy_i,  // level, from the clock after start_o
    output logic window_o,       // level, for the tick before a conversion: CVON and THON let go
    output logic period_o,       // pulse, on a gauge tick, every 2 s
    output logic convert_o,      // pulse: the ADC samples
    output logic start_o,        // pulse: its codes are new
    output logic measured_o,     // pulse: the meters have finished with them
    output logic blink_o,
    output logic need_clock_o
);

  // 2 s are 1024 / 5 ticks, so four cycles of 205 ticks and one of 204 leave no drift.
  localparam logic [9:0] PhaseStep = 10'd5;

  typedef enum logic [2:0] {
    Boot,     // converts without waiting for a tick
    Rest,
    Start,    // one clock
    Compute,  // the meters run
    Done      // one clock
  } state_e;

  state_e state_q, state_d;
  logic [9:0] next_phase_q;  // a tick ahead, so that its carry opens the window

  assign period_o = gauge_tick_i && window_o && state_q == Rest && !rst_i;
  assign convert_o = period_o || (state_q == Boot && !rst_i);
  assign start_o = state_q == Start;
  assign measured_o = state_q == Done;
  assign blink_o = !next_phase_q[6];
  assign need_clock_o = state_q != Rest;

  always_comb begin
    state_d = state_q;
    case (state_q)
      Boot, Rest: if (convert_o) state_d = Start;
      Start: state_d = Compute;
      Compute: if (!meters_busy_i) state_d = Done;
      default: state_d = Rest;
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Boot;
      {window_o, next_phase_q} <= {1'b1, PhaseStep};
    end else begin
      state_q <= state_d;
      if (gauge_tick_i) {window_o, next_phase_q} <= {1'b0, next_phase_q} + {1'b0, PhaseStep};
      else if (state_q == Boot) window_o <= 1'b0;
    end
  end

endmodule

`resetall
