`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// At the change to trickle charge, a NAC above 80 % of LMD counts as full and is raised to 85 %.
// Both are decided by the sign of 20 NAC - n LMD, which is summed a term a clock.
module bq2016_nac_calibration (
    input  wire         clk_i,
    input  wire         rst_i,     // also gives up a run
    input  wire         start_i,   // pulse
    input  wire  [15:0] nac_i,
    input  wire  [15:0] lmd_i,
    input  wire         hold_i,    // no count on this clock
    output logic        charged_o, // pulse: NAC is above 80 %
    output logic        count_o,   // pulse: NAC goes up by one
    output logic        need_clock_o
);

  localparam logic [4:0] Whole = 5'd20;
  localparam logic [4:0] EightyPercent = 5'd16;

  typedef enum logic [2:0] {
    Idle,
    AddNac,       // twenty times
    SubtractLmd,  // sixteen times
    Decide,       // and a seventeenth
    LookAhead,    // to NAC + 1, so as to stop at 85 % and not beyond
    Raise
  } state_e;

  state_e state_q, state_d;
  logic [4:0] terms_q;
  logic signed [21:0] excess_q, term;  // starts at -1, so a clear sign bit says "above"
  logic above;

  assign above = !excess_q[21];
  assign charged_o = state_q == Decide && above;
  assign count_o = state_q == Raise && !above && !hold_i;
  assign need_clock_o = state_q != Idle;

  always_comb begin
    state_d = state_q;
    term = 22'(Whole);
    case (state_q)
      Idle: if (start_i) state_d = AddNac;
      AddNac: begin
        term = 22'(nac_i);
        if (terms_q == Whole - 1'b1) state_d = SubtractLmd;
      end
      SubtractLmd, Decide: begin
        term = ~{6'd0, lmd_i};  // the carry in makes it -LMD
        if (state_q == Decide && above) state_d = LookAhead;
        else if (state_q == Decide) state_d = Idle;
        else if (terms_q == EightyPercent - 1'b1) state_d = Decide;
      end
      LookAhead: state_d = Raise;
      default: if (above) state_d = Idle;
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) state_q <= Idle;
    else state_q <= state_d;
    if (rst_i || state_d != state_q) terms_q <= '0;
    else if (state_q != Idle) terms_q <= terms_q + 1'b1;
    if (rst_i || state_d == Idle) excess_q <= '1;
    else if (state_q != Idle && (state_q != Raise || count_o))
      excess_q <= excess_q + term + 22'(term[21]);
  end

endmodule

`resetall
