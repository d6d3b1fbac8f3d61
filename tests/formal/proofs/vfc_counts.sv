`default_nettype none

// The VFC loses no charge and invents none: what has been integrated, less the pulses of both
// signs, is always within one count of zero. Only lean_i drops anything.
module vfc_counts (
    input wire                clk_i,
    input wire                rst_i,
    input wire                sample_i,
    input wire signed [21:0]  level_i,
    input wire bq_pkg::sign_t lean_i
);

  localparam int Count = 11_252_736;  // 3.0525 uVh in 0.1 uV x 9.765625 ms

  logic started;
  bq_pkg::sign_t pulse;
  int unpaid_q;

  bq_vfc dut (.clk_i, .rst_i, .sample_i, .level_i, .lean_i, .pulse_o(pulse));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));

  wire signed [31:0] sampled = sample_i ? 32'(level_i) : 32'sd0;
  wire signed [31:0] paid = pulse.positive ? Count : pulse.negative ? -Count : 0;
  wire dropped = (lean_i.positive && unpaid_q < 0) || (lean_i.negative && unpaid_q > 0);

  always @(posedge clk_i) unpaid_q <= rst_i || dropped ? 0 : unpaid_q + sampled - paid;

  always @(posedge clk_i) if (started) begin
    if (sample_i) samples_are_apart : assume (!$past(sample_i));

    pulses_for_each_charge_count : assert (pulse.positive == (unpaid_q >= Count));
    pulses_for_each_discharge_count : assert (pulse.negative == (unpaid_q <= -Count));
    if (pulse != '0) one_pulse_a_sample : assert ($past(sample_i));
    within_a_count : assert (unpaid_q - paid > -Count && unpaid_q - paid < Count);

    charges : cover (pulse.positive);
    discharges : cover (pulse.negative);
    ripple_cancels : cover (sample_i && unpaid_q != 0 && unpaid_q + sampled == 0);
    drops_a_fraction : cover (dropped);

    // Helper invariants.
    same_charge : assert (32'(dut.charge_q) == unpaid_q);
    no_overflow : assert (unpaid_q > -Count - 2 ** 21 && unpaid_q < Count + 2 ** 21);
  end

endmodule

`resetall
