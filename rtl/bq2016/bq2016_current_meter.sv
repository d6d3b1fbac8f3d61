`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Turns a measurement of SRC into VSR and a C rate, in 34 clocks.
//
//   code -+-> / 1000 -> tenths of a mV -> / 10 -> VSR
//         +-> x (256 << scale) -> / 25 -> / LMD -> fortieths of C
//
// The code is just short of the voltage, so "quotient >= n" says exactly "above n".
module bq2016_current_meter (
    input  wire                  clk_i,
    input  wire                  rst_i,
    input  wire                  start_i,          // pulse; never while busy_o
    input  wire                  negative_i,       // steady while busy_o
    input  wire  [21:0]          code_i,           // see bq2016_pkg::adc_t
    input  wire  [15:0]          lmd_i,            // 1C is LMD in an hour
    input  wire  [ 1:0]          scale_i,
    input  wire                  overload_50mv_i,
    input  wire                  calibrated_i,     // the filter is at 100 uV, not 300 uV
    output bq2016_pkg::current_t current_o,
    output logic signed [8:0]    vsr_mv_o,         // to the nearest
    output logic                 busy_o
);

  localparam logic [5:0] CodeBits = 6'd22;
  localparam logic [5:0] LastStep = 6'd33;
  localparam logic [9:0] OneC = 10'd40;

  logic [5:0] step_q;
  logic [15:0] lmd_q;  // learning or the host may change lmd_i half way
  logic [21:0] code_q;  // takes the ADC's arithmetic off the path into the dividers
  logic [31:0] dividend;
  logic clear, next_bit, code_valid, scaled_valid, tenths_valid, hourly_valid, active;
  logic [11:0] tenths_mv;
  logic [7:0] whole_mv;
  logic [3:0] odd_tenths;
  logic [2:0] hourly;
  logic [9:0] fortieths;
  logic unused_mv_valid, unused_rate_valid, unused_hourly;
  logic [9:0] unused_tenths_remainder;
  logic [4:0] unused_hourly_remainder;
  logic [15:0] unused_rate_remainder;

  function automatic logic [2:0] discharge_rate(input logic [9:0] rate);
    if (rate >= 10'd12 * OneC) discharge_rate = 3'd5;
    else if (rate >= 10'd9 * OneC) discharge_rate = 3'd4;
    else if (rate >= 10'd6 * OneC) discharge_rate = 3'd3;
    else if (rate >= 10'd3 * OneC) discharge_rate = 3'd2;
    else if (rate >= OneC) discharge_rate = 3'd1;
    else discharge_rate = 3'd0;
  endfunction

  assign clear = rst_i || start_i;
  assign dividend = {code_q, 10'h3FF};  // shifting in ones keeps it just short
  assign next_bit = dividend[~step_q[4:0]];
  assign code_valid = busy_o && step_q < CodeBits;
  assign scaled_valid = busy_o && step_q < CodeBits + 6'd8 + {4'd0, scale_i};
  assign active = tenths_mv >= 12'd3 || (calibrated_i && tenths_mv != '0);
  assign unused_hourly = ^hourly[2:1];

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      busy_o <= 1'b0;
      current_o <= '0;
    end else if (start_i) begin
      busy_o <= 1'b1;
      step_q <= '0;
      lmd_q  <= lmd_i;
      code_q <= code_i;
    end else if (busy_o && step_q != LastStep) begin
      step_q <= step_q + 1'b1;
    end else if (busy_o) begin
      busy_o <= 1'b0;
      // -(n + round) is ~n + !round.
      vsr_mv_o <= ({1'b0, whole_mv} ^ {9{negative_i}}) + {8'd0, (odd_tenths >= 4'd5) != negative_i};
      current_o.charging <= active && !negative_i;
      current_o.discharging <= active && negative_i;
      current_o.above_2mv <= whole_mv >= 8'd2;
      current_o.overload <= negative_i && (overload_50mv_i ? whole_mv >= 8'd50 : whole_mv >= 8'd30);
      current_o.discharge_rate <= active && negative_i ? discharge_rate(fortieths) : 3'd0;
      current_o.above_c5 <= active && !negative_i && fortieths >= OneC / 10'd5;
      current_o.above_c8 <= active && !negative_i && fortieths >= OneC / 10'd8;
    end
  end

  bq2016_long_division #(.DivisorBits(10), .QuotientBits(12)) u_tenths (
      .clk_i,
      .clear_i(clear),
      .valid_i(code_valid),
      .bit_i(next_bit),
      .divisor_i(10'd1000),
      .valid_o(tenths_valid),
      .quotient_o(tenths_mv),
      .remainder_o(unused_tenths_remainder)
  );

  bq2016_long_division #(.DivisorBits(4), .QuotientBits(8)) u_millivolts (
      .clk_i,
      .clear_i(clear),
      .valid_i(tenths_valid),
      .bit_i(tenths_mv[0]),
      .divisor_i(4'd10),
      .valid_o(unused_mv_valid),
      .quotient_o(whole_mv),
      .remainder_o(odd_tenths)
  );

  // Forty times the counts that this current would make in an hour.
  bq2016_long_division #(.DivisorBits(5), .QuotientBits(3)) u_hourly (
      .clk_i,
      .clear_i(clear),
      .valid_i(scaled_valid),
      .bit_i(next_bit),
      .divisor_i(5'd25),
      .valid_o(hourly_valid),
      .quotient_o(hourly),
      .remainder_o(unused_hourly_remainder)
  );

  bq2016_long_division #(.DivisorBits(16), .QuotientBits(10)) u_rate (
      .clk_i,
      .clear_i(clear),
      .valid_i(hourly_valid),
      .bit_i(hourly[0]),
      .divisor_i(lmd_q),
      .valid_o(unused_rate_valid),
      .quotient_o(fortieths),
      .remainder_o(unused_rate_remainder)
  );

`ifdef BQ_CONTRACTS
  starts_when_idle : assert property (@(posedge clk_i) disable iff (rst_i) start_i |-> !busy_o);
  sign_holds :
  assert property (@(posedge clk_i) disable iff (rst_i)
      busy_o |-> $stable(negative_i));
`endif

endmodule

`resetall
