`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The digital part of the bq2016.
//
//   dq <-> HDQ slave <-> registers <-+- config <-- vpfc_i, prog_i
//                                    +- current meter, thermometer <-- cycle, adc_i
//                                    +- gauge <-- pulse_i       --> display
//                                    +- VFC calibration --> short_o, trim_o
module bq2016_core #(
    parameter int unsigned FilterClocks = 2,
    parameter int unsigned BiasOhms = 10_000,
    parameter int unsigned BiasMv = 3300,
    parameter int unsigned Corner = 0
) (
    input  wire                   clk_i,
    input  wire                   rst_i,
    input  wire                   retain_i,
    input  wire                   us_tick_i,
    input  wire                   gauge_tick_i,
    input  wire  [8:0]            response_us_i,
    input  wire                   dq_i,
    output logic                  dq_pull_o,
    input  wire                   disp_i,
    output logic [4:0]            led_pull_o,
    output logic                  cvon_pull_o,
    output logic                  thon_pull_o,
    // The front end; see bq_frontend and bq2016_adc.
    input  wire bq_pkg::sign_t    pulse_i,
    input  wire bq_pkg::sign_t    level_sign_i,
    output logic                  short_o,
    output bq_pkg::offset_t       trim_o,
    output logic                  convert_o,
    input  wire bq2016_pkg::adc_t adc_i,
    input  wire  [8:0]            kelvin_i,
    input  wire  [7:0]            vpfc_i,
    input  wire  [7:0]            prog_i,
    output logic                  need_clock_o,
    output logic                  need_us_o
);

  localparam logic [10:0] EdvMv = 11'd450;
  localparam logic [10:0] McvMv = 11'd1000;
  localparam int StepsPerMv = 10_000;

  logic [6:0] addr;
  logic [7:0] wdata, rdata, vpfc, prog, pfc, celsius;
  logic [8:0] vsr_mv;
  logic [5:0] octl;
  logic write, read, unused_bus_edge;
  bq2016_pkg::writes_t writes;
  bq2016_pkg::settings_t settings;
  bq2016_pkg::current_t current;
  bq2016_pkg::climate_t climate;
  bq2016_pkg::gauge_t gauge;
  logic reset_command, clear, ready, load_lmd, window, period, start, climate_due, measured, blink;
  logic stalled, below_edv_q, at_edv_q, mcv_q, refresh_q;
  logic calibration_command, calibration_end, calibration_request, calibrated, leds_off;
  logic hdq_busy, registers_busy, config_busy, cycle_busy, meter_busy, thermometer_busy;
  logic gauge_busy, display_busy, hdq_timing, calibration_timing;
  logic timing_besides_link;  // a block other than the bus link counts microseconds

  assign clear = (rst_i && !retain_i) || reset_command;
  assign cvon_pull_o = !window;
  assign thon_pull_o = !window;

  // An overload while SB was measured, which may be too young to show in the mean over 2 s.
  assign stalled = $signed(adc_i.window_src)
                 < (settings.overload_50mv ? 23'(-50 * StepsPerMv) : 23'(-30 * StepsPerMv));

  // Counts that are under way when the supply fails still reach the registers that RBI keeps.
  assign need_clock_o = gauge_busy || registers_busy || refresh_q
                     || (!rst_i && (hdq_busy || config_busy || cycle_busy || display_busy));
  assign timing_besides_link = ready && calibration_timing;
  assign need_us_o = hdq_timing || timing_besides_link;

  always_ff @(posedge clk_i) begin
    // The display works while the current meter does, and again if EDV then empties NAC.
    refresh_q <= climate_due || (measured && below_edv_q) || writes.nac || writes.lmd;
    if (start) begin
      below_edv_q <= adc_i.window_sb_mv < EdvMv && !stalled;
      at_edv_q <= adc_i.window_sb_mv == EdvMv && !stalled;
      mcv_q <= adc_i.sb_mv > McvMv;
    end
  end

  bq_hdq_slave #(.FilterClocks(FilterClocks), .Corner(Corner)) u_hdq (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .response_us_i,
      .dq_i,
      .dq_pull_o,
      .edge_o(unused_bus_edge),
      .addr_o(addr),
      .write_o(write),
      .wdata_o(wdata),
      .read_o(read),
      .rdata_i(rdata),
      .need_clock_o(hdq_busy),
      .need_us_o(hdq_timing)
  );

  bq2016_registers u_registers (
      .clk_i,
      .rst_i,
      .clear_i(clear),
      .addr_i(addr),
      .write_i(write),
      .wdata_i(wdata),
      .read_i(read),
      .rdata_o(rdata),
      .gauge_i(gauge),
      .discharge_rate_i(current.discharge_rate),
      .charge_rate_i({current.above_c5, current.above_c8}),
      .overload_i(current.overload),
      .mcv_i(mcv_q),
      .oce_i(calibrated),
      .celsius_i(celsius),
      .vsb_mv_i(adc_i.sb_mv),
      .vsr_mv_i(vsr_mv),
      .ts_mv_i(adc_i.ts_mv),
      .vpfc_i(vpfc),
      .prog_i(prog),
      .pfc_i(pfc),
      .writes_o(writes),
      .reset_o(reset_command),
      .calibrate_o(calibration_command),
      .end_calibration_o(calibration_end),
      .octl_o(octl),
      .need_clock_o(registers_busy)
  );

  bq2016_config u_config (
      .clk_i,
      .rst_i(rst_i || reset_command),
      .clear_i(clear),
      .vpfc_i,
      .prog_i,
      .write_pfc_i(writes.pfc),
      .wdata_i(wdata),
      .vpfc_o(vpfc),
      .prog_o(prog),
      .pfc_o(pfc),
      .settings_o(settings),
      .load_lmd_o(load_lmd),
      .ready_o(ready),
      .need_clock_o(config_busy)
  );

  bq2016_cycle u_cycle (
      .clk_i,
      .rst_i(!ready),
      .gauge_tick_i,
      .meters_busy_i(meter_busy || thermometer_busy),
      .window_o(window),
      .period_o(period),
      .convert_o,
      .start_o(start),
      .measured_o(measured),
      .blink_o(blink),
      .need_clock_o(cycle_busy)
  );

  bq2016_current_meter u_meter (
      .clk_i,
      .rst_i(!ready),
      .start_i(start),
      .negative_i(adc_i.src_negative),
      .code_i(adc_i.src_code),
      .lmd_i(gauge.lmd),
      .scale_i(settings.scale),
      .overload_50mv_i(settings.overload_50mv),
      .calibrated_i(calibrated),
      .current_o(current),
      .vsr_mv_o(vsr_mv),
      .busy_o(meter_busy)
  );

  bq2016_thermometer #(.BiasOhms(BiasOhms), .BiasMv(BiasMv)) u_thermometer (
      .clk_i,
      .rst_i(!ready),
      .start_i(start),
      .external_i(settings.external_sensor),
      .kelvin_i,
      .ts_mv_i(adc_i.ts_mv),
      .celsius_o(celsius),
      .climate_o(climate),
      .due_o(climate_due),
      .busy_o(thermometer_busy)
  );

  bq2016_gauge u_gauge (
      .clk_i,
      .rst_i(clear),
      .gauge_tick_i(gauge_tick_i && !rst_i),
      .pulse_i,
      .calibrated_i(calibrated),
      .settings_i(settings),
      .pfc_i(pfc),
      .load_lmd_i(load_lmd),
      .measured_i(measured),
      .current_i(current),
      .climate_i(climate),
      .below_edv_i(below_edv_q),
      .writes_i(writes),
      .wdata_i(wdata),
      .gauge_o(gauge),
      .calibrate_o(calibration_request),
      .need_clock_o(gauge_busy)
  );

  // A trial that a power loss interrupts ends once the front end has settled again.
  bq2016_vfc_calibration u_calibration (
      .clk_i,
      .rst_i(clear),
      .us_tick_i(us_tick_i && ready),
      .period_i(period),
      .activity_i(current.charging || current.discharging),
      .request_i(calibration_request),
      .command_i(calibration_command),
      .end_i(calibration_end),
      .level_sign_i,
      .short_o,
      .trim_o,
      .calibrated_o(calibrated),
      .leds_off_o(leds_off),
      .need_us_o(calibration_timing)
  );

  bq2016_display #(.FilterClocks(FilterClocks)) u_display (
      .clk_i,
      .rst_i(!ready),
      .gauge_tick_i,
      .disp_i,
      .above_2mv_i(current.above_2mv),
      .refresh_i(refresh_q),
      .nac_i(gauge.nac),
      .lmd_i(gauge.lmd),
      .nimh_i(settings.nimh),
      .cold_steps_i(climate.cold_steps),
      .low_voltage_i((below_edv_q || at_edv_q) && !current.overload),
      .blink_i(blink),
      .octl_i(octl),
      .disable_i(leds_off),
      .led_pull_o,
      .need_clock_o(display_busy)
  );

endmodule

`resetall
