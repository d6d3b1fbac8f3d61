`default_nettype none

// The digital filter: VFC pulses count only while they come faster than 300 uV makes them, or
// 100 uV once calibrated. The first after a rest is held, and counts if a second follows in time.
module bq2016_filter (
    input  wire                clk_i,
    input  wire                rst_i,
    input  wire                gauge_tick_i,
    input  wire                calibrated_i,
    input  wire bq_pkg::sign_t pulse_i,       // never on a gauge tick
    output bq_pkg::sign_t      pulse_o,       // a clock later
    output logic               twice_o,       // with pulse_o: it stands for the held one too
    output logic               resting_o,     // level: the last pulse was too long ago
    output logic               need_clock_o
);

  // 3.125 uVh take 37.5 s at 300 uV and 112.5 s at 100 uV.
  localparam logic [13:0] CoarseTicks = 14'd3840;
  localparam logic [13:0] FineTicks = 14'd11520;

  logic [13:0] ticks_q;  // since the last pulse
  bq_pkg::sign_t held_q;

  assign need_clock_o = pulse_o != '0;

  always_ff @(posedge clk_i) begin
    pulse_o <= rst_i || resting_o ? '0 : pulse_i;
    if (rst_i) begin
      resting_o <= 1'b1;
    end else if (pulse_i != '0) begin
      resting_o <= 1'b0;
      ticks_q <= '0;
      held_q <= resting_o ? pulse_i : '0;
      twice_o <= !resting_o && held_q == pulse_i;
    end else if (gauge_tick_i && !resting_o) begin
      ticks_q   <= ticks_q + 1'b1;
      resting_o <= ticks_q == FineTicks - 1'b1 || (!calibrated_i && ticks_q == CoarseTicks - 1'b1);
    end
  end

endmodule

`resetall
