`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The analog side of the current measurement. A core sees only pulses and signs, never a voltage.
//
//   sense_i -> clip, short -> + offset_i - trim_i -> VFC -> pulse_o
//                  |                   |
//             sense_sign_o        level_sign_o
module bq_frontend #(
    parameter int FullScale = 1_000_000,  // input range in 0.1 uV: 100 mV
    parameter int Quantum = 11_252_736,  // a count in 0.1 uV x gauge ticks: 3.0525 uVh
    // Shorting the input of a stopped VFC drops a fraction of a count that opposes the offset.
    parameter bit ShortEmptiesVfc = 1'b0
) (
    input  wire                  clk_i,
    input  wire                  rst_i,
    input  wire                  gauge_tick_i,
    input  wire bq_pkg::sense_t  sense_i,       // on a gauge tick: the mean over that tick
    input  wire bq_pkg::offset_t offset_i,      // the amplifier's own error
    input  wire                  enable_i,      // level: the VFC runs
    input  wire                  short_i,       // level: the input is tied to 0 V
    input  wire bq_pkg::offset_t trim_i,        // the core's correction for the offset
    output bq_pkg::sign_t        pulse_o,       // one count, on the clock after a gauge tick
    output bq_pkg::sign_t        sense_sign_o,
    output bq_pkg::sign_t        level_sign_o,  // valid while short_i, a clock after trim_i changes
    output logic                 need_clock_o
);

  // Room for full scale plus the largest offset and the largest trim.
  localparam int unsigned LevelBits = $clog2(FullScale + 2 ** 16) + 1;

  logic signed [LevelBits-1:0] level;
  logic input_busy, vfc_busy;

  bq_input_stage #(.FullScale(FullScale), .LevelBits(LevelBits)) u_input (
      .clk_i,
      .rst_i,
      .sense_i,
      .offset_i,
      .trim_i,
      .short_i,
      .sense_sign_o,
      .level_o(level),
      .shorted_sign_o(level_sign_o),
      .need_clock_o(input_busy)
  );

  bq_vfc #(.Quantum(Quantum), .LevelBits(LevelBits)) u_vfc (
      .clk_i,
      .rst_i,
      .sample_i(gauge_tick_i && enable_i),
      .level_i(level),
      .lean_i(ShortEmptiesVfc && short_i && !enable_i ? level_sign_o : 2'b00),
      .pulse_o,
      .need_clock_o(vfc_busy)
  );

  assign need_clock_o = input_busy || vfc_busy;

endmodule

`resetall
