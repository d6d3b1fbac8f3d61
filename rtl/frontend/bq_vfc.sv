`default_nettype none

// Stands in for the voltage-to-frequency converter: one pulse for each Quantum of level x ticks.
// Each direction has its own integrator, so a reversal of the current cancels no charge.
module bq_vfc #(
    parameter int Quantum = 11_252_736,  // above any level, so a tick makes at most one pulse
    parameter int unsigned LevelBits = 22
) (
    input  wire                        clk_i,
    input  wire                        rst_i,
    input  wire                        sample_i,  // pulse: integrate level_i; never two in a row
    input  wire signed [LevelBits-1:0] level_i,
    output bq_pkg::sign_t              pulse_o    // on the clock after sample_i
);

  localparam int unsigned Bits = $clog2(Quantum) + 1;

  // Each integrator starts one quantum from zero and pulses when its sign flips.
  logic signed [Bits-1:0] charge_q, discharge_q, step;

  assign pulse_o.positive = !charge_q[Bits-1];
  assign pulse_o.negative = discharge_q[Bits-1];

  always_comb begin
    if (pulse_o.positive) step = Bits'(-Quantum);
    else if (pulse_o.negative) step = Bits'(Quantum);
    else step = Bits'(level_i);
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      charge_q <= Bits'(-Quantum);
      discharge_q <= Bits'(Quantum - 1);
    end else begin
      if (pulse_o.positive || (sample_i && !level_i[LevelBits-1])) charge_q <= charge_q + step;
      if (pulse_o.negative || (sample_i && level_i[LevelBits-1])) discharge_q <= discharge_q + step;
    end
  end

endmodule

`resetall
