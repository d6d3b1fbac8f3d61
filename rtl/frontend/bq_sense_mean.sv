`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Turns a sense voltage that may change on every clock into one level a gauge tick, so that no
// pulse is too short to count.
//
//   sense_i -> clip -> sum over a tick -> / clocks in a tick -> mean_o
//                                         '--- remainder --^
//
// Ticks differ in length by up to a microsecond, but a die gives them all the same weight. So the
// divisor is their mean length and the remainder is carried, which loses no charge. A long tick's
// level can then pass FullScale, by an eighth at most.
module bq_sense_mean #(
    parameter int unsigned ClkHz = 12_000_000,
    parameter int unsigned GaugeSpeed = 1,  // 1 to 1000; the speed_i of bq_timebase
    parameter int FullScale = bq_pkg::CounterFullScale  // where the input clips, in 0.1 uV
) (
    input  wire                 clk_i,
    input  wire                 rst_i,
    input  wire                 gauge_tick_i,
    input  wire bq_pkg::sense_t sense_i,
    output bq_pkg::sense_t      mean_o         // new just before each tick; in reset, sense_i
);

  localparam bit SpeedInRange = GaugeSpeed >= 1 && GaugeSpeed <= 1000;
  localparam int unsigned Speed = SpeedInRange ? GaugeSpeed : 1;

  if (!SpeedInRange) begin : gen_bad_speed
    $error("GaugeSpeed must be from 1 to 1000");
    GaugeSpeed_is_out_of_range u_refused ();
  end

  // A tick is 5/512 s. Its clocks are no whole number, so the divisor has a binary fraction.
  localparam int unsigned MeanBits = 23;
  localparam int unsigned DivisorBits = 24;
  localparam int unsigned ClockBits = $clog2(ClkHz * 5 / 512 / Speed + 1);
  localparam int unsigned FractionBits = DivisorBits - ClockBits;
  localparam logic [DivisorBits-1:0] Divisor =
      DivisorBits'((64'(ClkHz) * 64'd5 << FractionBits) / (64'(Speed) * 64'd512));

  // Each sum starts from half its range, so the division never sees a negative number.
  localparam int unsigned SumBits = MeanBits + ClockBits;
  localparam logic [SumBits-1:0] HalfRange = SumBits'(Divisor) << (MeanBits - 1 - FractionBits);

  // A sum ends just soon enough for its division, a bit a clock, to be over by the next tick.
  localparam int unsigned SumEndsAfter = bq_pkg::shortest_tick(ClkHz, Speed) - MeanBits - 2;

  bq_pkg::sense_t clipped_q;
  logic [SumBits-1:0] sum_q;
  logic [ClockBits-1:0] clocks_left_q;
  logic [4:0] steps_left_q;
  logic [DivisorBits-1:0] remainder_q;
  logic [MeanBits-1:0] digits_q;  // the dividend leaves at the top as the quotient enters below
  logic [DivisorBits:0] partial, reduced;
  logic sum_ends, fits;

  assign sum_ends = clocks_left_q == ClockBits'(1);
  assign partial = {remainder_q, digits_q[MeanBits-1]};
  assign reduced = partial - {1'b0, Divisor};
  assign fits = !reduced[DivisorBits];

  always_ff @(posedge clk_i) begin
    clipped_q <= bq_pkg::clip(sense_i, MeanBits'(FullScale));

    if (rst_i) sum_q <= HalfRange;
    else sum_q <= (sum_ends ? HalfRange : sum_q) + {{ClockBits{clipped_q[MeanBits-1]}}, clipped_q};

    if (rst_i || gauge_tick_i) clocks_left_q <= ClockBits'(SumEndsAfter);
    else if (clocks_left_q != '0) clocks_left_q <= clocks_left_q - 1'b1;
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      remainder_q <= Divisor >> 1;  // rounds to the nearest
      steps_left_q <= '0;
      mean_o <= clipped_q;
    end else if (sum_ends) begin
      {remainder_q, digits_q} <= {sum_q, {FractionBits{1'b0}}} + {{MeanBits{1'b0}}, remainder_q};
      steps_left_q <= 5'(MeanBits + 1);
    end else if (steps_left_q > 5'd1) begin
      remainder_q <= fits ? reduced[DivisorBits-1:0] : partial[DivisorBits-1:0];
      digits_q <= {digits_q[MeanBits-2:0], fits};
      steps_left_q <= steps_left_q - 1'b1;
    end else if (steps_left_q == 5'd1) begin
      mean_o <= {!digits_q[MeanBits-1], digits_q[MeanBits-2:0]};  // less the half range
      steps_left_q <= '0;
    end
  end

endmodule

`resetall
