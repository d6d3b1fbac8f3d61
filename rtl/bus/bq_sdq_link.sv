`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// SDQ (1-Wire) slots, reset and presence. The host starts every slot; reads and writes differ only
// in whether we hold the line.
//
//             0        27  30                 400 us
//   slot      |- our 0 -|   ^ sample           ^ still low: a reset, and no bit
//   presence  28 us after the reset ends, for 120 us, at the typical corner
module bq_sdq_link #(
    parameter int unsigned FilterClocks = 2,
    parameter int unsigned Corner = 0  // bus timing: 0 typical, 1 fast, 2 slow
) (
    input  wire  clk_i,
    input  wire  rst_i,
    input  wire  us_tick_i,
    input  wire  dq_i,          // the wire, asynchronous
    output logic dq_pull_o,     // pull the wire low
    output logic edge_o,        // pulse on every edge of the wire
    output logic bus_reset_o,   // level: a reset is in progress
    input  wire  send_zero_i,   // looked at as a slot starts, 3 clocks or more after slot_done_o
    output logic slot_done_o,   // pulse: a slot has ended
    output logic bit_o,         // with slot_done_o: what the host sent; meaningless if we sent a 0
    output logic need_clock_o,
    output logic need_us_o
);

  localparam logic [8:0] SampleUs = 9'd30;  // t(LOW1) is at most 15, t(LOW0) at least 60
  localparam logic [8:0] ResetMinUs = 9'd400;  // any presence is over by 300; t(RSTL) is 480

  if (Corner > 2) begin : gen_bad_corner
    $error("Corner must be 0 (typical), 1 (fast) or 2 (slow)");
    Corner_is_out_of_range u_refused ();
  end

  logic [1:0] corner;
  logic [8:0] hold_zero_us, presence_start_us, presence_end_us;

  // The simulator overwrites this, to try each corner without compiling anew. Newer Verilators
  // would fold a constant net away.
`ifdef VERILATOR
  initial corner = 2'(Corner);
`else
  assign corner = 2'(Corner);
`endif

  // A 0 lasts from t(RDV), 15, to t(REL), 30; t(PDH) is 15 to 60, and t(PDL) 60 to 240. The host's
  // edge comes anywhere within a microsecond, so times from it keep clear of those limits.
  always_comb begin
    case (corner)
      2'd1: {hold_zero_us, presence_start_us, presence_end_us} = {9'd16, 9'd16, 9'd76};
      2'd2: {hold_zero_us, presence_start_us, presence_end_us} = {9'd29, 9'd58, 9'd298};
      default: {hold_zero_us, presence_start_us, presence_end_us} = {9'd27, 9'd28, 9'd148};
    endcase
  end

  typedef enum logic [2:0] {
    Idle,
    SendZero,       // the start of a slot in which we pull
    Slot,           // up to the sample point; further edges are bounce
    Zero,           // low at the sample point: a 0, unless it lasts into a reset
    Reset,
    PresenceDelay,
    Presence,
    PresenceEnd     // another device's presence pulse, or a new reset, may outlast ours
  } state_e;

  state_e state_q, state_d;
  logic [8:0] timer_q;  // microseconds since the slot started or the reset ended
  logic line, sync_busy;

  bq_line_sync #(.FilterClocks(FilterClocks)) u_sync (
      .clk_i,
      .rst_i,
      .line_i(dq_i),
      .level_o(line),
      .edge_o,
      .need_clock_o(sync_busy)
  );

  always_comb begin
    state_d = state_q;
    case (state_q)
      Idle: begin
        if (!line && send_zero_i) state_d = SendZero;
        else if (!line) state_d = Slot;
      end
      SendZero: if (timer_q == hold_zero_us) state_d = Slot;
      Slot: begin
        if (timer_q == SampleUs && line) state_d = Idle;
        else if (timer_q == SampleUs) state_d = Zero;
      end
      Zero, PresenceEnd: begin
        if (line) state_d = Idle;
        else if (timer_q == ResetMinUs) state_d = Reset;
      end
      Reset: if (line) state_d = PresenceDelay;
      PresenceDelay: if (timer_q == presence_start_us) state_d = Presence;
      default: if (timer_q == presence_end_us) state_d = PresenceEnd;  // Presence
    endcase
  end

  assign bus_reset_o = state_q == Reset;
  assign slot_done_o = line && (state_q == Zero || (state_q == Slot && timer_q == SampleUs));
  assign bit_o = state_q == Slot;
  assign need_clock_o = sync_busy || state_d != state_q;
  assign need_us_o = state_q != Idle && state_q != Reset;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q   <= Idle;
      timer_q   <= '0;
      dq_pull_o <= 1'b0;
    end else begin
      state_q   <= state_d;
      dq_pull_o <= state_d == SendZero || state_d == Presence;
      if (!need_us_o && state_d != state_q) timer_q <= '0;
      else if (us_tick_i && need_us_o) timer_q <= timer_q + 1'b1;
    end
  end

endmodule

`resetall
