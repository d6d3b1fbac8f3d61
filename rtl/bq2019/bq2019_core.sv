`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The digital part of the bq2019.
//
//   dq <-> HDQ slave <-+-> memory: RAM, flash, FCMD --> sleep <-- quiet detector
//                      +-> offset calibration <-------- pulse_i ------^
//                      +-> counters <----'
module bq2019_core #(
    parameter int unsigned FilterClocks = 2,
    parameter FlashInit = "",
    parameter int unsigned Corner = 0
) (
    input  wire                     clk_i,
    input  wire                     rst_i,
    input  wire                     us_tick_i,
    input  wire                     gauge_tick_i,
    input  wire  [63:0]             id_i,
    input  wire  [ 8:0]             response_us_i,
    input  wire                     dq_i,
    output logic                    dq_pull_o,
    output logic                    stat_pull_o,
    output logic                    disreg_o,
    // The front end; see bq_frontend.
    input  wire bq_pkg::sign_t      pulse_i,
    input  wire bq_pkg::sign_t      sense_sign_i,  // while short_o: the sign of the offset
    input  wire  [ 8:0]             kelvin_i,
    output logic                    vfc_enable_o,
    output logic                    short_o,       // without vfc_enable_o: empty the VFC
    input  wire  [ 1:0]             erratum_i,
    input  wire bq_pkg::image_req_t image_i,
    output bq_pkg::image_rsp_t      image_o,
    output logic                    need_clock_o,
    output logic                    need_us_o
);

  logic [6:0] addr;
  logic [7:0] wdata, rdata, register_q, memory_rdata, restored;
  logic write, read, bus_edge;
  logic [7:0] fcmd, fpa, fpd, clr, mode;
  logic [23:0] offset_registers;
  logic [2:0] restore_offset, woe_q;
  bq_pkg::counts_t counts;
  bq_pkg::sign_t count;
  logic tvos_q, empty_vfc, probe_offset, slow_charge, slow_discharge, unused_step;
  logic power_down, calibrate, calibrating, calibration_waiting, sleep_waiting, quiet, awake;
  logic hdq_busy, memory_busy, offset_busy, quiet_busy, sleep_busy, hdq_timing;
  logic timing_besides_link;  // a block other than the bus link counts microseconds

  assign vfc_enable_o = awake && !empty_vfc;
  assign short_o = tvos_q || empty_vfc || probe_offset;
  assign need_clock_o = hdq_busy || memory_busy || offset_busy || quiet_busy || sleep_busy;
  assign need_us_o = hdq_timing || timing_besides_link;

  assign mode = {tvos_q, disreg_o, slow_charge, slow_discharge, woe_q, 1'b0};

  always_ff @(posedge clk_i) begin
    if (rst_i) {tvos_q, disreg_o, woe_q} <= 5'b00_111;
    else if (write && addr == bq2019_pkg::AddrMode)
      {tvos_q, disreg_o, woe_q} <= {wdata[7:6], wdata[3:1]};
  end

  always_ff @(posedge clk_i) begin
    if (read) begin
      case (addr | 7'h60)
        bq2019_pkg::AddrTmpl: register_q <= kelvin_i[7:0];
        bq2019_pkg::AddrTmph: register_q <= {7'd0, kelvin_i[8]};
        bq2019_pkg::AddrFcmd: register_q <= fcmd;
        bq2019_pkg::AddrClr: register_q <= clr;
        bq2019_pkg::AddrMode: register_q <= mode;
        bq2019_pkg::AddrCtcl: register_q <= counts.ctc[7:0];
        bq2019_pkg::AddrCtch: register_q <= counts.ctc[15:8];
        bq2019_pkg::AddrDtcl: register_q <= counts.dtc[7:0];
        bq2019_pkg::AddrDtch: register_q <= counts.dtc[15:8];
        bq2019_pkg::AddrScrl: register_q <= counts.scr[7:0];
        bq2019_pkg::AddrScrh: register_q <= counts.scr[15:8];
        bq2019_pkg::AddrCcrl: register_q <= counts.ccr[7:0];
        bq2019_pkg::AddrCcrh: register_q <= counts.ccr[15:8];
        bq2019_pkg::AddrDcrl: register_q <= counts.dcr[7:0];
        bq2019_pkg::AddrDcrh: register_q <= counts.dcr[15:8];
        bq2019_pkg::AddrFpd: register_q <= fpd;
        bq2019_pkg::AddrFpa: register_q <= fpa;
        bq2019_pkg::AddrOffctl: register_q <= offset_registers[7:0];
        bq2019_pkg::AddrOffctm: register_q <= offset_registers[15:8];
        bq2019_pkg::AddrCal: register_q <= offset_registers[23:16];
        default: register_q <= addr[3] ? id_i[8*addr[2:0]+:8] : 8'h00;  // ID ROM, or reserved
      endcase
    end
  end

  assign rdata = addr[6:5] == bq2019_pkg::PageRegisters ? register_q : memory_rdata;

  bq_hdq_slave #(.FilterClocks(FilterClocks), .Corner(Corner)) u_hdq (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .response_us_i,
      .dq_i,
      .dq_pull_o,
      .edge_o(bus_edge),
      .addr_o(addr),
      .write_o(write),
      .wdata_o(wdata),
      .read_o(read),
      .rdata_i(rdata),
      .need_clock_o(hdq_busy),
      .need_us_o(hdq_timing)
  );

  bq2019_memory #(.FlashInit(FlashInit)) u_memory (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .addr_i(addr),
      .write_i(write),
      .wdata_i(wdata),
      .read_i(read),
      .rdata_o(memory_rdata),
      .fcmd_o(fcmd),
      .fpa_o(fpa),
      .fpd_o(fpd),
      .restore_offset_o(restore_offset),
      .restored_o(restored),
      .power_down_o(power_down),
      .calibrate_o(calibrate),
      .erratum_i,
      .image_i,
      .image_o,
      .need_clock_o(memory_busy),
      .need_us_o(timing_besides_link)
  );

  bq_offset_calibration u_offset (
      .clk_i,
      .rst_i,
      .tick_i(gauge_tick_i && awake),
      .pulse_i,
      .quiet_i(quiet),
      .request_i(calibrate),
      .write_i(write ? bq2019_pkg::offset_select(addr) : restore_offset),
      .restore_i(!write),
      .wdata_i(write ? wdata : restored),
      .registers_o(offset_registers),
      .waiting_o(calibration_waiting),
      .requested_o(calibrating),
      .empty_vfc_o(empty_vfc),
      .probe_o(probe_offset),
      .positive_i(sense_sign_i.positive),
      .count_o(count),
      .need_clock_o(offset_busy)
  );

  bq_counters u_counters (
      .clk_i,
      .rst_i,
      .retain_i(1'b0),
      .gauge_tick_i,
      .awake_i(awake),
      .count_i(count),
      .sense_sign_i(short_o ? 2'b00 : sense_sign_i),
      .kelvin_i,
      .clr_write_i(write && addr == bq2019_pkg::AddrClr),
      .clr_wdata_i(wdata[6:0]),
      .clr_o(clr),
      .stat_pull_o,
      .counts_o(counts),
      .slow_charge_o(slow_charge),
      .slow_discharge_o(slow_discharge),
      .step_o(unused_step)
  );

  bq2019_quiet_detector u_quiet (
      .clk_i,
      .rst_i,
      .gauge_tick_i,
      .watch_i(calibration_waiting || sleep_waiting),
      .restart_i(pulse_i != '0),
      .woe_i(woe_q),
      .quiet_o(quiet),
      .need_clock_o(quiet_busy)
  );

  bq2019_sleep u_sleep (
      .clk_i,
      .rst_i,
      .power_down_i(power_down),
      .bus_edge_i(bus_edge),
      .calibrating_i(calibrating),
      .quiet_i(quiet),
      .waiting_o(sleep_waiting),
      .awake_o(awake),
      .need_clock_o(sleep_busy)
  );

endmodule

`resetall
