`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Turns a VFC pulse into counts, one a clock: charge times its efficiency, discharge divided by its
// own. Every efficiency is a number of twentieths, so the remainder that carries over is exact.
// The longest burst is 92 counts, and must be over before the next pulse.
module bq2016_compensation (
    input  wire                        clk_i,
    input  wire                        rst_i,
    input  wire bq_pkg::sign_t         pulse_i,
    input  wire                        twice_i,           // with pulse_i: it stands for two
    input  wire  [1:0]                 scale_i,           // a pulse is 8 << scale_i counts
    input  wire                        nimh_i,
    input  wire                        fast_charge_i,     // above C/5
    input  wire  [2:0]                 discharge_rate_i,  // DR2-0
    input  wire bq2016_pkg::climate_t  climate_i,
    input  wire                        hold_i,            // no count on this clock
    output bq_pkg::sign_t              count_o,
    output logic                       need_clock_o
);

  localparam logic [4:0] Whole = 5'd20;
  localparam logic [2:0] BandFrom40C = 3'd5;
  localparam logic [2:0] RateAbove6C = 3'd3;
  localparam logic [2:0] RateAbove12C = 3'd5;

  // Tables 4 and 5.
  function automatic logic [4:0] charge_efficiency(input logic quick, input logic nimh,
                                                   input logic hot);
    if (!quick) charge_efficiency = hot ? 5'd15 : 5'd16;
    else if (nimh) charge_efficiency = hot ? 5'd17 : 5'd18;
    else charge_efficiency = hot ? 5'd18 : 5'd19;
  endfunction

  function automatic logic [4:0] discharge_efficiency(input logic [2:0] rate,
                                                      input logic [2:0] cold_steps);
    if (rate >= RateAbove12C) discharge_efficiency = 5'd18 - 5'(cold_steps);
    else if (rate >= RateAbove6C) discharge_efficiency = 5'd19 - 5'(cold_steps);
    else discharge_efficiency = Whole - 5'(cold_steps);
  endfunction

  // A pulse pays into the balance, and counts are bought from it until it is negative.
  logic signed [11:0] balance_q;
  logic [10:0] payment_q;
  logic [4:0] price_q, worth;
  logic hot, paying_q, discharge_q, due;

  assign hot = climate_i.band >= BandFrom40C;
  assign worth = pulse_i.negative ? Whole : charge_efficiency(fast_charge_i, nimh_i, hot);
  assign due = !balance_q[11] && !paying_q;
  assign count_o.positive = due && !hold_i && !discharge_q;
  assign count_o.negative = due && !hold_i && discharge_q;
  assign need_clock_o = due || paying_q;

  always_ff @(posedge clk_i) begin
    if (pulse_i != '0) begin
      discharge_q <= pulse_i.negative;
      payment_q <= {3'd0, worth, 3'd0} << (scale_i + {1'b0, twice_i});
      price_q <= pulse_i.negative ? discharge_efficiency(discharge_rate_i, climate_i.cold_steps)
                                  : Whole;
    end
    paying_q <= !rst_i && pulse_i != '0;
    if (rst_i) balance_q <= -(12'(Whole));
    else if (paying_q || count_o != '0)
      balance_q <= balance_q + (paying_q ? 12'(payment_q) : -(12'(price_q)));
  end

`ifdef BQ_CONTRACTS
  burst_is_over :
  assert property (@(posedge clk_i) disable iff (rst_i)
      pulse_i != '0 |-> !need_clock_o);
  one_sign : assert property (@(posedge clk_i) disable iff (rst_i) pulse_i != '1);
`endif

endmodule

`resetall
