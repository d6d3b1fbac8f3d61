`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2019's offset registers. Calibration times two VFC pulses of one polarity; compensation
// then adds a count of the other polarity at that period.
module bq_offset_calibration (
    input  wire                clk_i,
    input  wire                rst_i,
    input  wire                tick_i,        // pulse: a gauge tick while awake
    input  wire bq_pkg::sign_t pulse_i,       // from the VFC
    input  wire                quiet_i,       // level: the sense voltage is below the WOE level
    input  wire                request_i,     // pulse: as writing 1 to CALREQ
    input  wire  [2:0]         write_i,       // pulse for CAL, OFFCTM or OFFCTL: take wdata_i
    input  wire                restore_i,     // with write_i: wdata_i comes from the shadow flash
    input  wire  [7:0]         wdata_i,
    output logic [23:0]        registers_o,   // CAL, OFFCTM, OFFCTL
    output logic               waiting_o,     // level: calibration waits for quiet_i
    output logic               requested_o,   // CALREQ
    output logic               empty_vfc_o,   // pulse: drop what the VFC holds against the offset
    output logic               probe_o,       // pulse: short the input, for positive_i
    input  wire                positive_i,    // with probe_o: the offset is above zero
    output bq_pkg::sign_t      count_o,       // pulse_i, and the compensation between its pulses
    output logic               need_clock_o
);

  localparam int unsigned TimeoutBit = 17;  // 2^17 ticks are 21.3 min
  localparam logic [19:0] TimeoutPeriod = 20'h40000;  // 4.29 uV

  typedef enum logic [2:0] {
    Idle,
    AwaitQuiet,
    EmptyVfc,    // one clock: what an opposite current left would delay the first pulse
    FirstPulse,
    SecondPulse
  } state_e;

  state_e state_q, state_d;
  logic compen_q, calok_n_q, chgoff_q;
  logic [19:0] period_q;
  logic [19:0] timer_q;  // ticks in this state or, while compensating, since the last added count
  logic first_positive_q, owed_q;
  logic pulse, timed_out, measured, host_writes_cal, starting, cancelling;
  logic compensating, period_over, paying;

  assign pulse = pulse_i != '0;
  assign timed_out = (state_q == FirstPulse || state_q == SecondPulse) && timer_q[TimeoutBit];
  assign measured = state_q == SecondPulse && pulse && pulse_i.positive == first_positive_q;
  assign host_writes_cal = write_i[2] && !restore_i;
  assign starting = request_i || (host_writes_cal && wdata_i[6]);
  assign cancelling = host_writes_cal && !wdata_i[6];

  always_comb begin
    state_d = state_q;
    case (state_q)
      AwaitQuiet: if (quiet_i) state_d = EmptyVfc;
      EmptyVfc: state_d = FirstPulse;
      FirstPulse: if (pulse) state_d = SecondPulse;
      SecondPulse: if (pulse) state_d = FirstPulse;  // the other polarity: begin again
      default: if (starting) state_d = AwaitQuiet;
    endcase
    if (measured || timed_out || cancelling) state_d = Idle;
  end

  assign waiting_o = state_q == AwaitQuiet;
  assign requested_o = state_q != Idle;
  assign empty_vfc_o = state_q == EmptyVfc;
  assign probe_o = timed_out;
  assign registers_o = {compen_q, requested_o, calok_n_q, chgoff_q, period_q};

  // The added count waits for a clock without a VFC pulse, so that both are counted.
  assign compensating = compen_q && !calok_n_q;
  assign period_over = compensating && timer_q == period_q && period_q != '0;
  assign paying = owed_q && !pulse;
  assign count_o = paying ? {!chgoff_q, chgoff_q} : pulse_i;
  assign need_clock_o = state_d != state_q || period_over || owed_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Idle;
      timer_q <= '0;
      first_positive_q <= 1'b0;
      owed_q <= 1'b0;
    end else begin
      state_q <= state_d;
      if (state_d != state_q || period_over || (write_i != '0 && !requested_o)) timer_q <= '0;
      else if (tick_i && (requested_o || compensating)) timer_q <= timer_q + 1'b1;
      if (state_q == FirstPulse && pulse) first_positive_q <= pulse_i.positive;
      owed_q <= period_over || (owed_q && !paying);
    end
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {compen_q, calok_n_q, chgoff_q, period_q} <= {3'b010, 20'd0};
    end else begin
      if (write_i[0]) period_q[7:0] <= wdata_i;
      if (write_i[1]) period_q[15:8] <= wdata_i;
      if (write_i[2]) {chgoff_q, period_q[19:16]} <= wdata_i[4:0];
      if (write_i[2] && restore_i) calok_n_q <= wdata_i[5];
      if (host_writes_cal) compen_q <= wdata_i[7];
      if (starting) calok_n_q <= 1'b1;
      if (measured || timed_out) begin
        calok_n_q <= 1'b0;
        chgoff_q  <= measured ? first_positive_q : positive_i;
        period_q  <= measured ? timer_q : TimeoutPeriod;
      end
    end
  end

endmodule

`resetall
