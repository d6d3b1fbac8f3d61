`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// HDQ bits: turns the host's low pulses into bits and breaks, and bits into pulses.
//
//            0       70              170 us
//   receive  |-- 1 --|------ 0 ------|-- break -->   decided when the line rises
//   send     low for 40 us (1) or 115 us (0), every 205 us, at the typical corner
module bq_hdq_link #(
    parameter int unsigned FilterClocks = 2,
    parameter int unsigned Corner = 0  // bus timing: 0 typical, 1 fast, 2 slow
) (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire        us_tick_i,
    input  wire  [8:0] response_us_i,  // host's last falling edge to our first; 190 to 450
    input  wire        dq_i,           // the wire, asynchronous
    output logic       dq_pull_o,      // pull the wire low
    output logic       edge_o,         // pulse on every edge of the wire
    output logic       break_o,        // level: a break is in progress
    output logic       rx_valid_o,     // pulse: the host has sent rx_bit_o
    output logic       rx_bit_o,
    input  wire        tx_valid_i,     // level, from the clock after an rx_valid_o: answer now
    input  wire        tx_bit_i,       // first looked at 32 us or more after dq_pull_o rises
    output logic       tx_done_o,      // pulse: tx_bit_i has been sent
    output logic       need_clock_o,
    output logic       need_us_o
);

  // Each threshold lies in the gap between two windows of the HDQ timing table.
  localparam logic [8:0] ZeroMinUs = 9'd70;  // t(HW1) is at most 50, t(HW0) at least 90
  localparam logic [8:0] BreakMinUs = 9'd170;  // t(HW0) is at most 145, t(B) at least 190

  if (Corner > 2) begin : gen_bad_corner
    $error("Corner must be 0 (typical), 1 (fast) or 2 (slow)");
    Corner_is_out_of_range u_refused ();
  end

  logic [1:0] corner;
  logic [8:0] send_one_us, send_zero_us, send_cycle_us;  // t(DW1), t(DW0), t(CYCD)

  // The simulator overwrites this, to try each corner without compiling anew. Newer Verilators
  // would fold a constant net away.
`ifdef VERILATOR
  initial corner = 2'(Corner);
`else
  assign corner = 2'(Corner);
`endif

  always_comb begin
    case (corner)
      2'd1: {send_one_us, send_zero_us, send_cycle_us} = {9'd32, 9'd80, 9'd190};
      2'd2: {send_one_us, send_zero_us, send_cycle_us} = {9'd50, 9'd145, 9'd250};
      default: {send_one_us, send_zero_us, send_cycle_us} = {9'd40, 9'd115, 9'd205};
    endcase
  end

  typedef enum logic [2:0] {
    Idle,     // the line is high and the host has the turn
    HostOne,  // low, and a 1 if it ends now
    HostZero, // low, and a 0 if it ends now
    Break,    // low for too long to be a bit
    Respond,  // the response time runs
    Pull,     // our pulse
    Held,     // low during our turn but not by us: no bit, perhaps a break
    Gap       // the rest of our bit cycle
  } state_e;

  state_e state_q, state_d;
  logic [8:0] timer_q;  // microseconds since the line fell
  logic restart, line, sync_busy;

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
    restart = 1'b0;
    rx_valid_o = 1'b0;
    tx_done_o = 1'b0;

    case (state_q)
      Idle: begin
        restart = !line;
        if (!line) state_d = HostOne;
        else if (tx_valid_i) state_d = Respond;
      end
      HostOne, HostZero: begin
        rx_valid_o = line;
        if (line) state_d = Idle;
        else if (timer_q == ZeroMinUs) state_d = HostZero;
        else if (timer_q == BreakMinUs) state_d = Break;
      end
      Break: if (line) state_d = Idle;
      Respond, Gap: begin
        // The host's edge came anywhere within a microsecond: ">" keeps us from being early.
        restart = !line || (state_q == Gap ? timer_q == send_cycle_us : timer_q > response_us_i);
        if (!line) state_d = Held;
        else if (restart) state_d = Pull;
      end
      Pull: begin
        tx_done_o = timer_q == (tx_bit_i ? send_one_us : send_zero_us);
        if (tx_done_o) state_d = Held;
      end
      default: begin  // Held
        if (line && tx_valid_i) state_d = Gap;
        else if (line) state_d = Idle;
        else if (timer_q == BreakMinUs) state_d = Break;
      end
    endcase
  end

  assign rx_bit_o = state_q == HostOne;
  assign break_o = state_q == Break;
  assign need_clock_o = sync_busy || state_d != state_q;
  assign need_us_o = state_q == Idle ? tx_valid_i : state_q != Break;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q   <= Idle;
      timer_q   <= '0;
      dq_pull_o <= 1'b0;
    end else begin
      state_q   <= state_d;
      dq_pull_o <= state_d == Pull;
      if (restart) timer_q <= '0;
      else if (us_tick_i && need_us_o) timer_q <= timer_q + 1'b1;
    end
  end

endmodule

`resetall
