`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Paces the offset calibration. Only cycles without activity move it on: an automatic one waits
// 17 minutes, and either kind then trims for 34 minutes and until the offset is nulled. The new trim
// takes force only then, so giving up leaves the last finished calibration as it was.
module bq2016_vfc_calibration (
    input  wire                clk_i,
    input  wire                rst_i,           // requests a calibration too
    input  wire                us_tick_i,
    input  wire                period_i,        // pulse, on a gauge tick, every 2 s
    input  wire                activity_i,      // level: charge or discharge
    input  wire                request_i,       // pulse; joins a calibration under way
    input  wire                command_i,       // pulse: start afresh, without the wait
    input  wire                end_i,           // pulse: give up
    input  wire bq_pkg::sign_t level_sign_i,
    output logic               short_o,
    output bq_pkg::offset_t    trim_o,
    output logic               calibrated_o,    // OCE
    output logic               leds_off_o,      // level: a commanded calibration is measuring
    output logic               need_us_o
);

  localparam logic [10:0] WaitCycles = 11'd512;
  localparam logic [10:0] LastCycle = WaitCycles + 11'd1024;

  logic [10:0] cycles_q;
  logic pending_q, commanded_q, ever_finished_q, step, time_up, nulling, finishing;
  bq_pkg::offset_t trial_trim, finished_trim_q;

  assign step = period_i && pending_q && !activity_i;
  assign time_up = cycles_q == LastCycle;
  assign finishing = step && time_up && !nulling;
  assign calibrated_o = ever_finished_q && !commanded_q;
  assign trim_o = short_o ? trial_trim : finished_trim_q;
  assign leds_off_o = commanded_q && !activity_i;

  always_ff @(posedge clk_i) begin
    if (rst_i || command_i) begin
      cycles_q <= rst_i ? '0 : WaitCycles;
      pending_q <= 1'b1;
      commanded_q <= !rst_i;
    end else if (end_i || finishing) begin
      cycles_q <= '0;
      pending_q <= 1'b0;
      commanded_q <= 1'b0;
    end else begin
      if (request_i) pending_q <= 1'b1;
      if (step && !time_up) cycles_q <= cycles_q + 1'b1;
    end

    if (rst_i) {ever_finished_q, finished_trim_q} <= '0;
    else if (finishing) {ever_finished_q, finished_trim_q} <= {1'b1, trial_trim};
  end

  // It is restarted until the time is up, so the trim follows an offset that drifts meanwhile.
  bq_auto_zero u_auto_zero (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .start_i(step && !time_up),
      .trial_i(step && cycles_q >= WaitCycles),
      .level_sign_i,
      .short_o,
      .trim_o(trial_trim),
      .running_o(nulling),
      .need_us_o
  );

endmodule

`resetall
