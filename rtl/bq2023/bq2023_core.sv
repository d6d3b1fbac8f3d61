`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The digital part of the bq2023.
//
//   dq <-> SDQ slave <-+-> memory: flash, RAM, FED        auto-zero -> short_o, trim_o
//                      +-> counters <-- pulse_i --> sleep <-- pdet_i
module bq2023_core #(
    parameter int unsigned FilterClocks = 2,
    parameter FlashInit = "",
    parameter int unsigned Corner = 0
) (
    input  wire                     clk_i,
    input  wire                     rst_i,
    input  wire                     retain_i,
    input  wire                     us_tick_i,
    input  wire                     gauge_tick_i,
    input  wire  [55:0]             id_i,
    input  wire                     dq_i,
    output logic                    dq_pull_o,
    input  wire                     pdet_i,
    output logic                    stat_pull_o,
    // The front end; see bq_frontend.
    input  wire bq_pkg::sign_t      pulse_i,
    input  wire bq_pkg::sign_t      sense_sign_i,
    input  wire bq_pkg::sign_t      level_sign_i,
    input  wire  [10:0]             quarter_kelvin_i,
    output logic                    vfc_enable_o,
    output logic                    short_o,
    output bq_pkg::offset_t         trim_o,
    input  wire bq_pkg::image_req_t image_i,
    output bq_pkg::image_rsp_t      image_o,
    output logic                    need_clock_o,
    output logic                    need_us_o
);

  logic [15:0] addr;
  logic [7:0] wdata, register_q, memory_rdata, clr, mode;
  logic read, write, erase, mapped, is_flash, is_register, locked, bus_edge;
  logic slen_q;
  logic [2:0] woe_q;
  bq_pkg::counts_t counts;
  logic slow_charge, slow_discharge, stat_on, stat_pull_d, step, hour;
  logic pdet, unused_pdet_edge, awake, woke, unused_calibrating;
  logic sdq_busy, memory_busy, pdet_busy, sleep_busy, sdq_timing, memory_timing, zero_timing;
  logic timing_besides_link;  // a block other than the bus link counts microseconds

  assign vfc_enable_o = awake;
  assign stat_pull_d = stat_on && pdet;
  assign need_clock_o = sdq_busy || memory_busy || pdet_busy || sleep_busy
                     || stat_pull_d != stat_pull_o;
  assign timing_besides_link = memory_timing || zero_timing;
  assign need_us_o = sdq_timing || timing_besides_link;

  assign mode = {1'b0, slen_q, slow_charge, slow_discharge, woe_q, 1'b0};

  always_ff @(posedge clk_i) begin
    if (rst_i) {slen_q, woe_q} <= 4'b1_111;
    else if (write && is_register && addr[3:0] == bq2023_pkg::RegMode)
      {slen_q, woe_q} <= {wdata[6], wdata[3:1]};
    else if (woke) slen_q <= 1'b1;

    stat_pull_o <= stat_pull_d && !rst_i;
  end

  always_ff @(posedge clk_i) begin
    if (read) begin
      case (addr[3:0])
        bq2023_pkg::RegTempl: register_q <= quarter_kelvin_i[7:0];
        bq2023_pkg::RegTemph: register_q <= {5'd0, quarter_kelvin_i[10:8]};
        bq2023_pkg::RegClr: register_q <= clr;
        bq2023_pkg::RegMode: register_q <= mode;
        bq2023_pkg::RegCtcl: register_q <= counts.ctc[7:0];
        bq2023_pkg::RegCtch: register_q <= counts.ctc[15:8];
        bq2023_pkg::RegDtcl: register_q <= counts.dtc[7:0];
        bq2023_pkg::RegDtch: register_q <= counts.dtc[15:8];
        bq2023_pkg::RegScrl: register_q <= counts.scr[7:0];
        bq2023_pkg::RegScrh: register_q <= counts.scr[15:8];
        bq2023_pkg::RegCcrl: register_q <= counts.ccr[7:0];
        bq2023_pkg::RegCcrh: register_q <= counts.ccr[15:8];
        bq2023_pkg::RegDcrl: register_q <= counts.dcr[7:0];
        bq2023_pkg::RegDcrh: register_q <= counts.dcr[15:8];
        default: register_q <= 8'h00;  // reserved
      endcase
    end
  end

  bq_sdq_slave #(.FilterClocks(FilterClocks), .Corner(Corner), .WriteLimit('h10F)) u_sdq (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .id_i,
      .dq_i,
      .dq_pull_o,
      .edge_o(bus_edge),
      .addr_o(addr),
      .mapped_i(mapped),
      .is_flash_i(is_flash),
      .locked_i(locked),
      .read_o(read),
      .rdata_i(is_register ? register_q : memory_rdata),
      .write_o(write),
      .wdata_o(wdata),
      .erase_o(erase),
      .need_clock_o(sdq_busy),
      .need_us_o(sdq_timing)
  );

  bq2023_memory #(.FlashInit(FlashInit)) u_memory (
      .clk_i,
      .rst_i,
      .retain_i,
      .us_tick_i,
      .addr_i(addr),
      .mapped_o(mapped),
      .is_flash_o(is_flash),
      .locked_o(locked),
      .is_register_o(is_register),
      .read_i(read),
      .rdata_o(memory_rdata),
      .write_i(write),
      .wdata_i(wdata),
      .erase_i(erase),
      .image_i,
      .image_o,
      .need_clock_o(memory_busy),
      .need_us_o(memory_timing)
  );

  bq_counters u_counters (
      .clk_i,
      .rst_i,
      .retain_i,
      .gauge_tick_i,
      .awake_i(awake),
      .count_i(pulse_i),
      .sense_sign_i,
      .kelvin_i(quarter_kelvin_i[10:2]),
      .clr_write_i(write && is_register && addr[3:0] == bq2023_pkg::RegClr),
      .clr_wdata_i(wdata[6:0]),
      .clr_o(clr),
      .stat_pull_o(stat_on),
      .counts_o(counts),
      .slow_charge_o(slow_charge),
      .slow_discharge_o(slow_discharge),
      .step_o(step)
  );

  bq_divider #(.Ratio(4096)) u_hour (
      .clk_i,
      .clear_i(rst_i),
      .pulse_i(step),
      .pulse_o(hour)
  );

  bq_auto_zero u_auto_zero (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .start_i(hour),
      .trial_i(gauge_tick_i),
      .level_sign_i,
      .short_o,
      .trim_o,
      .running_o(unused_calibrating),
      .need_us_o(zero_timing)
  );

  bq_line_sync #(.FilterClocks(FilterClocks)) u_pdet (
      .clk_i,
      .rst_i,
      .line_i(pdet_i),
      .level_o(pdet),
      .edge_o(unused_pdet_edge),
      .need_clock_o(pdet_busy)
  );

  bq2023_sleep u_sleep (
      .clk_i,
      .rst_i,
      .step_i(step),
      .bus_edge_i(bus_edge),
      .count_i(pulse_i != '0),
      .pdet_i(pdet),
      .slen_i(slen_q),
      .woe_i(woe_q),
      .awake_o(awake),
      .woke_o(woke),
      .need_clock_o(sleep_busy)
  );

endmodule

`resetall
