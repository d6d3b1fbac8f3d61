`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Stands in for the voltage-to-frequency converter: one signed integrator, which pays out a pulse
// whenever it holds a whole Quantum of level x ticks. Ripple never gets that far.
module bq_vfc #(
    parameter int Quantum = 11_252_736,  // above any level, so a tick makes at most one pulse
    parameter int unsigned LevelBits = 22
) (
    input  wire                        clk_i,
    input  wire                        rst_i,
    input  wire                        sample_i,     // pulse: integrate level_i; never two in a row
    input  wire signed [LevelBits-1:0] level_i,
    input  wire bq_pkg::sign_t         lean_i,       // drop a fraction of the other sign
    output bq_pkg::sign_t              pulse_o,      // on the clock after sample_i
    output logic                       need_clock_o
);

  localparam int unsigned Bits = $clog2(Quantum + 2 ** (LevelBits - 1)) + 1;

  logic signed [Bits-1:0] quantum, charge_q, step;
  logic opposed;

  // The simulator overwrites this, to give a part another gain without compiling anew. Newer
  // versions of Verilator would fold a constant net away.
`ifdef VERILATOR
  initial quantum = Bits'(Quantum);
`else
  assign quantum = Bits'(Quantum);
`endif

  assign pulse_o.positive = charge_q >= quantum;
  assign pulse_o.negative = charge_q <= -quantum;
  assign opposed = charge_q[Bits-1] ? lean_i.positive : lean_i.negative && charge_q != '0;
  assign need_clock_o = pulse_o != '0 || opposed;

  assign step = pulse_o.positive ? -quantum : pulse_o.negative ? quantum : Bits'(level_i);

  always_ff @(posedge clk_i) begin
    if (rst_i || opposed) charge_q <= '0;
    else if (sample_i || pulse_o != '0) charge_q <= charge_q + step;
  end

`ifdef BQ_CONTRACTS
  samples_apart : assert property (@(posedge clk_i) disable iff (rst_i) sample_i |=> !sample_i);
  one_pulse_a_sample :
  assert property (@(posedge clk_i) disable iff (rst_i)
      pulse_o != '0 |=> pulse_o == '0);
  one_sign : assert property (@(posedge clk_i) disable iff (rst_i) lean_i != '1);
`endif

endmodule

`resetall
