`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Follows each charge: CHGS, VQ, and what is counted by charges: CPI, CI, FULCNT and BRP.
// A charge lasts until a discharge, a rest or EDV, and is valid from the second step of NAC.
module bq2016_charge_status (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire        charge_i,        // pulse: charge was seen
    input  wire        discharge_i,     // pulse: discharge was seen
    input  wire        over_i,          // the charge has ended
    input  wire        nac_step_i,      // pulse: a charge count carries into the NAC register
    input  wire        nac_slip_i,      // pulse: a count down borrows from it, undoing a step
    input  wire        full_i,          // level: NAC = LMD
    input  wire        edv_i,
    input  wire        learned_i,       // pulse, after valid_o: LMD takes DCR
    input  wire        write_fulcnt_i,  // pulse
    input  wire  [7:0] wdata_i,
    output logic       chgs_o,
    output logic       vq_o,
    output logic       valid_o,         // pulse, as vq_o rises
    output logic [7:0] cpi_o,
    output logic       ci_o,
    output logic [7:0] fulcnt_o,
    output logic       brp_o,
    output logic       need_clock_o
);

  localparam logic [7:0] CpiLimit = 8'd64;

  typedef enum logic [2:0] {
    NoStep,
    OneStep,
    Validated,  // one clock
    Valid,
    Filled,     // one clock: NAC has reached LMD
    Full        // topping up after that is the same charge
  } state_e;

  state_e state_q, state_d;
  logic sixteenth_fill;

  always_comb begin
    state_d = state_q;
    case (state_q)
      NoStep: if (nac_step_i) state_d = OneStep;
      OneStep: begin
        if (nac_step_i) state_d = Validated;
        else if (nac_slip_i) state_d = NoStep;
      end
      Validated: state_d = Valid;
      Valid: if (full_i) state_d = Filled;
      default: state_d = Full;
    endcase
    if (over_i) state_d = NoStep;
  end

  assign vq_o = state_q != NoStep && state_q != OneStep;
  assign valid_o = state_q == Validated;
  assign need_clock_o = state_d != state_q;

  bq_divider #(.Ratio(16)) u_fills (
      .clk_i,
      .clear_i(rst_i || write_fulcnt_i),
      .pulse_i(state_q == Filled),
      .pulse_o(sixteenth_fill)
  );

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= NoStep;
      chgs_o <= 1'b0;
      cpi_o <= '0;
      ci_o <= 1'b1;
      fulcnt_o <= '0;
      brp_o <= 1'b1;
    end else begin
      state_q <= state_d;
      if (charge_i || discharge_i) chgs_o <= !discharge_i;
      if (learned_i) begin
        cpi_o <= '0;
        ci_o  <= 1'b0;
      end else if (valid_o && cpi_o != '1) begin
        cpi_o <= cpi_o + 1'b1;
        if (cpi_o == CpiLimit) ci_o <= 1'b1;
      end
      if (write_fulcnt_i) fulcnt_o <= wdata_i;
      else if (sixteenth_fill && fulcnt_o != '1) fulcnt_o <= fulcnt_o + 1'b1;
      if (state_q == Filled || (valid_o && edv_i)) brp_o <= 1'b0;
    end
  end

endmodule

`resetall
