`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// TEMP, from the die or the thermistor, and the temperature ranges that the tables go by.
module bq2016_thermometer #(
    parameter int unsigned BiasOhms = 10_000,
    parameter int unsigned BiasMv   = 3300
) (
    input  wire                  clk_i,
    input  wire                  rst_i,
    input  wire                  start_i,     // pulse; never while busy_o
    input  wire                  external_i,
    input  wire  [ 8:0]          kelvin_i,    // the die's own sensor
    input  wire  [11:0]          ts_mv_i,
    output logic signed [7:0]    celsius_o,   // stops at -128 and 127
    output bq2016_pkg::climate_t climate_o,
    output logic                 due_o,       // pulse: both are new on the next clock
    output logic                 busy_o
);

  localparam logic [8:0] ZeroCelsius = 9'd273;

  typedef enum logic [1:0] {
    Idle,
    Read,   // waits for the thermistor, if there is one
    Report  // one clock
  } state_e;

  state_e state_q;
  logic [8:0] thermistor_kelvin, kelvin_q;
  logic signed [9:0] celsius;
  logic [2:0] band;
  logic thermistor_busy;

  assign celsius = {1'b0, kelvin_q} - {1'b0, ZeroCelsius};
  assign due_o = state_q == Report;
  assign busy_o = state_q != Idle;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Idle;
    end else if (start_i) begin
      state_q <= Read;
    end else if (state_q == Read && !thermistor_busy) begin
      state_q  <= Report;
      kelvin_q <= external_i ? thermistor_kelvin : kelvin_i;
    end else if (due_o) begin
      state_q <= Idle;
      if (celsius[9:7] == {3{celsius[9]}}) celsius_o <= celsius[7:0];
      else celsius_o <= celsius[9] ? 8'h80 : 8'h7F;
      climate_o.band <= band;
      if (band != '0) climate_o.cold_steps <= band == 3'd1 ? 3'd1 : 3'd0;
      else if (kelvin_q >= ZeroCelsius - 9'd10) climate_o.cold_steps <= 3'd2;
      else if (kelvin_q >= ZeroCelsius - 9'd20) climate_o.cold_steps <= 3'd3;
      else climate_o.cold_steps <= 3'd4;
    end
  end

  bq2016_thermistor #(.BiasOhms(BiasOhms), .BiasMv(BiasMv)) u_thermistor (
      .clk_i,
      .rst_i,
      .start_i(start_i && external_i),
      .ts_mv_i,
      .kelvin_o(thermistor_kelvin),
      .busy_o(thermistor_busy)
  );

  bq_temperature_band u_band (
      .kelvin_i(kelvin_q),
      .band_o  (band)
  );

`ifdef BQ_CONTRACTS
  starts_when_idle : assert property (@(posedge clk_i) disable iff (rst_i) start_i |-> !busy_o);
`endif

endmodule

`resetall
