`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// SCR: one count an hour from 20 to 30 C, doubling with every temperature band.
module bq_self_discharge_counter (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         step_i,    // pulse, 4096 an hour
    input  wire  [ 8:0] kelvin_i,
    input  wire         clear_i,   // pulse; keeps the fraction of a count
    output logic [15:0] count_o
);

  logic [2:0] band, band_q;
  logic [14:0] fraction_q;  // at the slowest rate a count takes 8 x 4096 steps
  logic [15:0] sum;

  bq_temperature_band u_band (
      .kelvin_i,
      .band_o(band)
  );

  assign sum = {1'b0, fraction_q} + (16'd1 << band_q);

  always_ff @(posedge clk_i) begin
    band_q <= band;
    if (rst_i) fraction_q <= '0;
    else if (step_i) fraction_q <= sum[14:0];
    if (rst_i || clear_i) count_o <= '0;
    else if (step_i && sum[15]) count_o <= count_o + 1'b1;
  end

endmodule

`resetall
