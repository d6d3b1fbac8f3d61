`default_nettype none

// The VFC loses no charge and invents none: in each direction, what has been integrated and not yet
// paid out as a pulse is always less than one count.
module vfc_counts (
    input wire               clk_i,
    input wire               rst_i,
    input wire               sample_i,
    input wire signed [21:0] level_i
);

  localparam int Count = 11_252_736;  // 3.0525 uVh in 0.1 uV x 9.765625 ms

  logic started;
  bq_pkg::sign_t pulse;
  int charge_q, discharge_q;

  bq_vfc dut (.clk_i, .rst_i, .sample_i, .level_i, .pulse_o(pulse));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));

  wire signed [31:0] sampled = sample_i ? 32'(level_i) : 32'sd0;

  always @(posedge clk_i) begin
    charge_q <= charge_q + (sampled > 0 ? sampled : 0) - (pulse.positive ? Count : 0);
    discharge_q <= discharge_q - (sampled < 0 ? sampled : 0) - (pulse.negative ? Count : 0);
    if (rst_i) {charge_q, discharge_q} <= '0;
  end

  always @(posedge clk_i) if (started) begin
    if (sample_i) samples_are_apart : assume (!$past(sample_i));

    pulses_for_each_charge_count : assert (charge_q >= 0 && pulse.positive == (charge_q >= Count));
    pulses_for_each_discharge_count :
        assert (discharge_q >= 0 && pulse.negative == (discharge_q >= Count));
    if (pulse != '0) one_pulse_a_sample : assert ($past(sample_i) && pulse != '1);

    charges : cover (pulse.positive && discharge_q != 0);
    discharges : cover (pulse.negative && charge_q != 0);

    // Helper invariants.
    same_charge : assert (32'(dut.charge_q) == charge_q - Count);
    same_discharge : assert (32'(dut.discharge_q) == Count - 1 - discharge_q);
  end

endmodule

`resetall
