`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The gas gauge proper (Figure 5): everything that RBI keeps of the battery's charge and history.
//
//   pulse_i -> filter -> compensation --+--> capacity: NAC, LMD <-- learning: DCR, VDQ, EDV
//                      self-discharge --+        |                     ^
//   trickle detector -> NAC calibration-+        +--> charge status ---+
//
// NAC takes one thing a clock: a load, else a count from the first of those three that has one.
module bq2016_gauge (
    input  wire                        clk_i,
    input  wire                        rst_i,
    input  wire                        gauge_tick_i,
    input  wire bq_pkg::sign_t         pulse_i,
    input  wire                        calibrated_i,
    input  wire bq2016_pkg::settings_t settings_i,
    input  wire  [7:0]                 pfc_i,
    input  wire                        load_lmd_i,    // pulse: LMD takes pfc_i
    input  wire                        measured_i,    // pulse, every 2 s: the next three are new
    input  wire bq2016_pkg::current_t  current_i,
    input  wire bq2016_pkg::climate_t  climate_i,
    input  wire                        below_edv_i,
    input  wire bq2016_pkg::writes_t   writes_i,
    input  wire  [7:0]                 wdata_i,
    output bq2016_pkg::gauge_t         gauge_o,
    output logic                       calibrate_o,   // pulse: asks for a VFC calibration
    output logic                       need_clock_o
);

  bq_pkg::sign_t pulse, activity, count;
  logic [15:0] nac, lmd, capacity, value;
  logic [7:0] dcr, cpi, fulcnt;
  logic chgs, brp, ci, vdq, edv, vq;
  logic twice, resting, self_discharge, raise, empty, full, full_q, filled_q, drained_q;
  logic external_load, load, learned, charge_over, valid_charge, charged_before_q;
  logic fast, above_trickle, trickle, nearly_full;
  logic filter_busy, compensation_busy, self_discharge_busy, status_busy, learning_busy, raise_busy;
  logic unused;

  assign gauge_o = {nac, lmd, dcr, cpi, fulcnt, chgs, brp, ci, vdq, edv, vq};
  assign unused = ^{settings_i, writes_i};

  assign external_load = load_lmd_i || writes_i.lmd || writes_i.nac;
  assign load = external_load || learned || drained_q;
  assign value = external_load ? {load_lmd_i ? pfc_i : wdata_i, 8'h00} : capacity;

  assign charge_over = activity.negative || resting || drained_q;

  assign fast = settings_i.trickle_by_mv ? current_i.charging && current_i.above_2mv
                                         : settings_i.trickle_by_rate && current_i.above_c5;
  assign above_trickle = settings_i.trickle_by_mv ? fast : current_i.above_c8;

  assign calibrate_o = (valid_charge && !charged_before_q) || trickle || filled_q;
  assign need_clock_o = filter_busy || compensation_busy || self_discharge_busy || status_busy
                     || learning_busy || raise_busy || full != full_q || filled_q || drained_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      full_q <= 1'b1;  // both are 0 until LMD is loaded
      {filled_q, drained_q, charged_before_q} <= '0;
    end else begin
      full_q <= full;
      filled_q <= full && !full_q;
      drained_q <= measured_i && below_edv_i && !edv && !current_i.overload && !current_i.charging;
      if (valid_charge) charged_before_q <= 1'b1;
    end
  end

  bq2016_filter u_filter (
      .clk_i,
      .rst_i,
      .gauge_tick_i,
      .calibrated_i,
      .pulse_i,
      .measured_i,
      .current_i({current_i.charging, current_i.discharging}),
      .pulse_o(pulse),
      .twice_o(twice),
      .activity_o(activity),
      .resting_o(resting),
      .need_clock_o(filter_busy)
  );

  bq2016_compensation u_compensation (
      .clk_i,
      .rst_i,
      .pulse_i(pulse),
      .twice_i(twice),
      .scale_i(settings_i.scale),
      .nimh_i(settings_i.nimh),
      .fast_charge_i(current_i.above_c5),
      .discharge_rate_i(current_i.discharge_rate),
      .climate_i,
      .hold_i(load),
      .count_o(count),
      .need_clock_o(compensation_busy)
  );

  bq2016_self_discharge u_self_discharge (
      .clk_i,
      .rst_i,
      .cycle_i(measured_i),
      .band_i(climate_i.band),
      .nimh_i(settings_i.nimh),
      .nac_i(nac),
      .hold_i(load || compensation_busy),
      .count_o(self_discharge),
      .need_clock_o(self_discharge_busy)
  );

  bq2016_trickle_detector u_trickle (
      .clk_i,
      .rst_i,
      .sample_i(measured_i),
      .fast_i(fast),
      .above_limit_i(above_trickle),
      .charging_i(current_i.charging),
      .discharging_i(current_i.discharging),
      .detected_o(trickle)
  );

  bq2016_nac_calibration u_nac_calibration (
      .clk_i,
      .rst_i(rst_i || load),
      .start_i(trickle),
      .nac_i(nac),
      .lmd_i(lmd),
      .hold_i(compensation_busy || self_discharge_busy),
      .charged_o(nearly_full),
      .count_o(raise),
      .need_clock_o(raise_busy)
  );

  bq2016_capacity u_capacity (
      .clk_i,
      .rst_i,
      .drain_i(drained_q),
      .set_lmd_i(load_lmd_i || writes_i.lmd || learned),
      .set_nac_i(writes_i.nac),
      .value_i(value),
      .down_i(count.negative || self_discharge),
      .up_i(count.positive || raise),
      .nac_o(nac),
      .lmd_o(lmd),
      .empty_o(empty),
      .full_o(full)
  );

  bq2016_charge_status u_status (
      .clk_i,
      .rst_i,
      .charge_i(activity.positive),
      .discharge_i(activity.negative),
      .over_i(charge_over),
      .nac_step_i(count.positive && !full && nac[7:0] == '1),
      .nac_slip_i((count.negative || self_discharge) && nac[7:0] == '0),
      .full_i(full),
      .edv_i(edv),
      .learned_i(learned),
      .write_fulcnt_i(writes_i.fulcnt),
      .wdata_i,
      .chgs_o(chgs),
      .vq_o(vq),
      .valid_o(valid_charge),
      .cpi_o(cpi),
      .ci_o(ci),
      .fulcnt_o(fulcnt),
      .brp_o(brp),
      .need_clock_o(status_busy)
  );

  bq2016_learning u_learning (
      .clk_i,
      .rst_i,
      .charged_i(filled_q || nearly_full),
      .discharge_i(count.negative),
      .self_discharge_i(self_discharge && !empty),
      .drained_i(drained_q),
      .freezing_i(climate_i.band == '0),
      .valid_charge_i(valid_charge),
      .charge_over_i(charge_over),
      .pfc_i,
      .lmd_i(lmd),
      .hold_i(external_load),
      .dcr_o(dcr),
      .vdq_o(vdq),
      .edv_o(edv),
      .learned_o(learned),
      .capacity_o(capacity),
      .need_clock_o(learning_busy)
  );

endmodule

`resetall
