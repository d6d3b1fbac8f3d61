`default_nettype none

// The digital filter: VFC pulses of a direction count only while they come faster than 300 uV makes
// them, or 100 uV once calibrated. The first after a rest is held, and counts if a second follows
// in time.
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

  logic [1:0] pulse, resting, held;  // one bit a direction, as in sign_t

  assign pulse = pulse_i;
  assign resting_o = resting == '1;
  assign need_clock_o = pulse_o != '0;

  always_ff @(posedge clk_i) begin
    pulse_o <= rst_i ? '0 : pulse & ~resting;
    if (pulse != '0) twice_o <= (pulse & held) != '0;
  end

  for (genvar i = 0; i < 2; i++) begin : gen_direction
    logic [13:0] ticks_q;  // since the last pulse
    logic resting_q, held_q;

    assign resting[i] = resting_q;
    assign held[i] = held_q;

    always_ff @(posedge clk_i) begin
      if (rst_i) begin
        resting_q <= 1'b1;
      end else if (pulse[i]) begin
        resting_q <= 1'b0;
        ticks_q <= '0;
        held_q <= resting_q;
      end else if (gauge_tick_i && !resting_q) begin
        ticks_q <= ticks_q + 1'b1;
        resting_q <= ticks_q == FineTicks - 1'b1
                  || (!calibrated_i && ticks_q == CoarseTicks - 1'b1);
      end
    end
  end

endmodule

`resetall
