`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Learns the capacity. DCR counts from full to EDV, VDQ says that nothing has spoilt the count, and
// the next valid charge makes it the new LMD.
module bq2016_learning (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         charged_i,         // pulse: the battery counts as full
    input  wire         discharge_i,       // pulse: one count
    input  wire         self_discharge_i,  // pulse: one count; never with discharge_i
    input  wire         drained_i,         // pulse: the battery has reached EDV
    input  wire         freezing_i,        // level: below 0 C
    input  wire         valid_charge_i,    // pulse
    input  wire         charge_over_i,
    input  wire  [ 7:0] pfc_i,
    input  wire  [15:0] lmd_i,
    input  wire         hold_i,            // LMD is not free on this clock
    output logic [ 7:0] dcr_o,
    output logic        vdq_o,
    output logic        edv_o,
    output logic        learned_o,         // pulse: LMD takes capacity_o
    output logic [15:0] capacity_o,
    output logic        need_clock_o
);

  typedef enum logic [1:0] {
    Idle,
    Limit,  // one clock: LMD may fall to 75 % and no further
    Store
  } state_e;

  state_e state_q;
  logic [15:0] dcr_q;
  logic [16:0] tenfold_loss_q;  // self-discharge since VDQ was set, times ten, less one
  logic same_charge_q;  // the charge that set VDQ goes on, and cannot spoil it
  logic restart, lost_too_much;

  assign dcr_o = dcr_q[15:8];
  assign restart = charged_i && !edv_o;
  assign lost_too_much = vdq_o && !edv_o && !tenfold_loss_q[16] && tenfold_loss_q[15:8] >= pfc_i;
  assign learned_o = state_q == Store && !hold_i;
  assign need_clock_o = state_q != Idle || lost_too_much || (same_charge_q && charge_over_i);

  always_ff @(posedge clk_i) begin
    if (rst_i || restart) begin
      dcr_q <= '0;
      tenfold_loss_q <= '1;
    end else if (!edv_o) begin
      if ((discharge_i || self_discharge_i) && dcr_q != '1) dcr_q <= dcr_q + 1'b1;
      if (self_discharge_i && vdq_o) tenfold_loss_q <= tenfold_loss_q + 17'd10;
    end
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {vdq_o, edv_o, same_charge_q} <= '0;
    end else begin
      if (drained_i || valid_charge_i) edv_o <= drained_i;
      if (restart || charge_over_i) same_charge_q <= restart;
      if (restart) vdq_o <= 1'b1;
      else if (lost_too_much || (drained_i && freezing_i) || (valid_charge_i && !same_charge_q))
        vdq_o <= 1'b0;
    end
  end

  always_ff @(posedge clk_i) begin
    if (rst_i || learned_o) begin
      state_q <= Idle;
    end else if (state_q == Limit) begin
      state_q <= Store;
      if (dcr_q > capacity_o) capacity_o <= dcr_q;
    end else if (valid_charge_i && vdq_o && edv_o) begin
      state_q <= Limit;
      capacity_o <= lmd_i - (lmd_i >> 2);
    end
  end

`ifdef BQ_CONTRACTS
  one_count_a_clock :
  assert property (@(posedge clk_i) disable iff (rst_i)
      !(discharge_i && self_discharge_i));
`endif

endmodule

`resetall
