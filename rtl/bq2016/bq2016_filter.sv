`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The digital filter: VFC pulses of a direction count only while they come faster than 300 uV makes
// them, or 100 uV once calibrated. The first after a rest is held, and counts if a second follows
// in time.
//
// Activity is a measured current, or a counted pulse that does not reverse the direction: one pulse
// alone may be the offset topping up what an earlier current left in the VFC. A measurement is a
// mean over 2 s, so it yields to pulses that show the current to have turned meanwhile.
module bq2016_filter (
    input  wire                clk_i,
    input  wire                rst_i,
    input  wire                gauge_tick_i,
    input  wire                calibrated_i,
    input  wire bq_pkg::sign_t pulse_i,       // never on a gauge tick
    input  wire                measured_i,    // pulse: current_i is new
    input  wire bq_pkg::sign_t current_i,
    output bq_pkg::sign_t      pulse_o,       // a clock after pulse_i
    output logic               twice_o,       // with pulse_o: it stands for the held one too
    output bq_pkg::sign_t      activity_o,    // pulse
    output logic               resting_o,     // level: the last pulse was too long ago
    output logic               need_clock_o
);

  logic [1:0] resting, held;  // one bit a direction, as in sign_t
  logic discharging_q, reversed_q;
  logic pulsed_q;  // a pulse has been activity since the last measurement
  logic outdated;
  bq_pkg::sign_t by_pulse, by_measurement;

  assign outdated = pulsed_q && current_i.negative != discharging_q;
  assign by_measurement = measured_i && !outdated ? current_i : '0;
  assign by_pulse = reversed_q ? '0 : pulse_o;
  assign activity_o = by_measurement | by_pulse;
  assign resting_o = resting == '1;
  assign need_clock_o = pulse_o != '0;

  always_ff @(posedge clk_i) begin
    pulse_o <= rst_i ? '0 : pulse_i & ~resting;
    if (pulse_i != '0) begin
      twice_o <= (pulse_i & held) != '0;
      reversed_q <= pulse_i.negative != discharging_q;
      discharging_q <= pulse_i.negative;
    end else if (by_measurement != '0) begin
      discharging_q <= current_i.negative;
    end
    pulsed_q <= !rst_i && !measured_i && (pulsed_q || by_pulse != '0);
  end

  bq2016_pulse_timer u_charge (
      .clk_i,
      .rst_i,
      .gauge_tick_i,
      .calibrated_i,
      .pulse_i(pulse_i.positive),
      .resting_o(resting[1]),
      .held_o(held[1])
  );

  bq2016_pulse_timer u_discharge (
      .clk_i,
      .rst_i,
      .gauge_tick_i,
      .calibrated_i,
      .pulse_i(pulse_i.negative),
      .resting_o(resting[0]),
      .held_o(held[0])
  );

endmodule

`resetall
