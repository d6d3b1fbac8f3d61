`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Puts what an INA228 measures in place of the settings that ask for it, and is the sensor block.
// A sensor that is not measuring gives no current, and leaves the other two settings as they are.
module bq_sensor #(
    parameter logic [6:0] Address = 7'h40,
    parameter int unsigned DividerMilli = 1000
) (
    input  wire                           clk_i,
    input  wire                           rst_i,
    input  wire                           us_tick_i,
    input  wire bq_board_pkg::settings_t  settings_i,
    output bq_board_pkg::settings_t       settings_o,  // for the timebase too
    input  wire bq_board_pkg::block_req_t req_i,
    output logic [7:0]                    rdata_o,     // 0 for the blocks of others
    input  wire                           scl_i,
    input  wire                           sda_i,
    output logic                          scl_pull_o,
    output logic                          sda_pull_o
);

  bq_board_pkg::sensor_state_e state;
  bq_pkg::sense_t mean;
  logic signed [24:0] shunt;
  logic [127:0] block_q;
  logic [31:0] conversions_q;
  logic [16:0] mv;
  logic [10:0] quarter_kelvin;
  logic [9:0] speed_q;
  logic [7:0] faults_q;
  logic off_q, measuring, was_measuring_q, converted, unused_inputs;
  logic gives_sense, gives_temperature, gives_sb;

  assign unused_inputs = ^{req_i.valid, req_i.write, req_i.data};
  assign measuring = state == bq_board_pkg::SensorMeasuring;
  assign rdata_o = req_i.block == bq_board_pkg::BlockSensor ? block_q[8*req_i.index+:8] : 8'h00;

  assign gives_sense = settings_i.measure_sense;
  assign gives_temperature = settings_i.measure_temperature && measuring;
  assign gives_sb = settings_i.measure_sb && measuring;

  always_comb begin
    settings_o = settings_i;
    settings_o.speed = 16'(speed_q);
    if (gives_sense) settings_o.sense = 24'(mean);
    if (gives_temperature) settings_o.quarter_kelvin = 16'(quarter_kelvin);
    if (gives_sb) settings_o.sb_mv = mv > 17'd2047 ? 16'd2047 : 16'(mv);
  end

  always_ff @(posedge clk_i) begin
    if (rst_i || us_tick_i) speed_q <= settings_i.speed[9:0];
    off_q <= rst_i ||
        !(settings_i.measure_sense || settings_i.measure_temperature || settings_i.measure_sb);
    was_measuring_q <= measuring;

    if (off_q) begin
      {conversions_q, faults_q} <= '0;
    end else begin
      if (converted) conversions_q <= conversions_q + 1'b1;
      if (was_measuring_q && !measuring && faults_q != '1) faults_q <= faults_q + 1'b1;
    end

    if (off_q) block_q <= '0;
    else if (req_i.index == bq_board_pkg::BetweenBlocks)
      block_q <= {
        16'd0, conversions_q, 24'(mv), 16'(quarter_kelvin), 24'(shunt >>> 3), faults_q, 8'(state)
      };
  end

  bq_ina228 #(.Address(Address), .DividerMilli(DividerMilli)) u_ina228 (
      .clk_i,
      .rst_i(off_q),
      .us_tick_i,
      .state_o(state),
      .shunt_o(shunt),
      .quarter_kelvin_o(quarter_kelvin),
      .mv_o(mv),
      .converted_o(converted),
      .scl_i,
      .sda_i,
      .scl_pull_o,
      .sda_pull_o
  );

  bq_tick_mean u_mean (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .speed_i(speed_q),
      .level_i(shunt),
      .mean_o (mean)
  );

endmodule

`resetall
