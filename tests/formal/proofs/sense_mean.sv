`default_nettype none

// bq_sense_mean loses nothing, whatever the voltage does on each clock: every clipped sample goes
// into one sum, and that sum plus the last remainder is the mean times a tick, plus the next.
module sense_mean (
    input wire                 clk_i,
    input wire                 rst_i,
    input wire                 gauge_tick_i,
    input wire bq_pkg::sense_t sense_i
);

  localparam int FullScale = 2_500_000;  // the widest range, the bq2016's
  localparam int ShortestTick = 39_060, LongestTick = 39_068;  // in clocks, at 4 MHz
  localparam logic [47:0] Tick = 48'd10_000_000;  // 39,062.5 clocks, in 256ths
  localparam logic [47:0] Bias = Tick << 22;  // 2^22 added to the mean keeps all of it positive

  logic started, fresh_q;
  bq_pkg::sense_t mean, sample_q;
  int age_q, samples_q;  // clocks since the last tick, and in the present sum
  logic signed [39:0] sum_q;
  logic [47:0] dividend_q, product_q;
  logic [22:0] quotient_q;

  bq_sense_mean #(.ClkHz(4_000_000), .FullScale(FullScale)) dut (
      .clk_i, .rst_i, .gauge_tick_i, .sense_i, .mean_o(mean));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));

  wire [47:0] remainder = 48'(dut.remainder_q);
  wire [4:0] steps_left = dut.steps_left_q;

  // The solver cannot multiply this wide, so quotient x Tick is built by shifting and adding.
  always @(posedge clk_i) begin
    sample_q <= 23'(32'(sense_i) > FullScale ? FullScale
                  : 32'(sense_i) < -FullScale ? -FullScale : 32'(sense_i));
    age_q <= rst_i || gauge_tick_i ? 0 : age_q + 1;
    samples_q <= rst_i ? 0 : dut.sum_ends ? 1 : samples_q + 1;
    sum_q <= rst_i ? 40'sd0 : (dut.sum_ends ? 40'sd0 : sum_q) + 40'(sample_q);
    fresh_q <= !rst_i && !gauge_tick_i && (fresh_q || dut.sum_ends);
    if (dut.sum_ends) begin
      dividend_q <= {sum_q, 8'd0} + remainder + Bias;
      {quotient_q, product_q} <= '0;
    end else if (steps_left > 5'd1) begin
      quotient_q <= {quotient_q[21:0], dut.fits};
      product_q  <= (product_q << 1) + (dut.fits ? Tick : '0);
    end
  end

  always @(posedge clk_i) if (started) begin
    if (gauge_tick_i) ticks_are_apart : assume (age_q + 1 >= ShortestTick);
    ticks_keep_coming : assume (age_q < LongestTick);

    if (dut.sum_ends) one_sum_a_tick : assert (!fresh_q);
    if (gauge_tick_i) begin
      mean_is_ready : assert (fresh_q && steps_left == '0);
      mean_is_the_quotient : assert (23'(mean) + 23'h400000 == quotient_q);
      nothing_is_lost : assert (product_q + remainder == dividend_q && remainder < Tick);
    end

    carries_a_remainder : cover (gauge_tick_i && mean < 0 && remainder != '0);
    clips : cover (32'(sense_i) > FullScale);
  end

  // Helper invariants.
  localparam int SumEnds = ShortestTick - 25;
  wire [4:0] bits_left = steps_left == '0 ? '0 : steps_left - 1'b1;
  wire signed [39:0] most = 40'(samples_q) * 40'sd5 <<< 19;  // a little over FullScale each
  wire [45:0] digits = 46'({dividend_q[22:0], quotient_q << bits_left});

  always @(posedge clk_i) if (started) begin
    same_sample : assert (dut.clipped_q == sample_q);
    sample_is_clipped : assert (32'(sample_q) <= FullScale && 32'(sample_q) >= -FullScale);
    same_sum : assert (40'(dut.sum_q) == sum_q + 40'(Bias >> 8));
    sum_is_bounded : assert (sum_q <= most && sum_q >= -most);
    is_fresh : assert (age_q >= 0 && fresh_q == (age_q >= SumEnds));
    counts_down : assert (32'(dut.clocks_left_q) == (fresh_q ? 0 : SumEnds - age_q));
    samples_are_few :
        assert (samples_q >= 0 && samples_q <= (fresh_q ? age_q - SumEnds + 1 : age_q + 34));
    steps_down :
        assert (32'(steps_left) == (fresh_q && age_q < SumEnds + 24 ? SumEnds + 24 - age_q : 0));
    remainder_is_less : assert (remainder < Tick);
    if (fresh_q) begin
      divides : assert (product_q + remainder == dividend_q >> bits_left && dividend_q < Bias << 1);
      same_digits : assert (dut.digits_q == 23'(digits >> bits_left));
      few_digits : assert (quotient_q >> 5'd23 - bits_left == '0);
      if (steps_left == '0) shows_quotient : assert (23'(mean) + 23'h400000 == quotient_q);
    end
  end

endmodule

`resetall
