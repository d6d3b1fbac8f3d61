`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// TI bq2023 battery monitor. Every input but dq_i and pdet_i is synchronous to clk_i.
module bq2023 #(
    parameter int unsigned ClkHz = 12_000_000,  // 4 to 100 MHz
    parameter logic [55:0] Id = 56'h0109,  // the ROM without its CRC; family code in bits 7 to 0
    parameter int unsigned FilterClocks = 2,  // the shortest pulse that counts, on dq_i and pdet_i
    parameter FlashInit = "",  // flash image; blank by default
    parameter int unsigned GaugeSpeed = 1,  // 1 to 1000 times as fast; bus timing stays true
    parameter int unsigned Corner = 0  // bus timing: 0 typical, 1 fast, 2 slow
) (
    input  wire                     clk_i,
    input  wire                     rst_i,             // synchronous; keeps the flash
    input  wire                     power_i,           // level: VCC is present
    input  wire                     backup_i,          // level: RBI is supplied
    input  wire                     dq_i,              // the SDQ wire
    output logic                    dq_pull_o,         // pull it low
    input  wire                     pdet_i,            // low when the pack is out of its host
    output logic                    stat_pull_o,       // pull STAT low
    input  wire bq_pkg::sense_t     sense_i,           // SRP against SRN; clips at 100 mV
    input  wire bq_pkg::offset_t    offset_i,          // the VFC's offset
    input  wire  [10:0]             quarter_kelvin_i,  // die temperature
    // Writes belong in reset: the chip copies FED, its page locks, only at power-on.
    input  wire bq_pkg::image_req_t image_i,           // tie to 0 when unused
    output bq_pkg::image_rsp_t      image_o
);

  localparam int FullScale = bq_pkg::CounterFullScale;
  localparam int MeanLimit = FullScale + FullScale / 8;  // see bq_sense_mean

  logic us_tick, gauge_tick, unused_need_clock, unused_need_us;
  bq_pkg::sense_t mean_sense;

  bq_timebase #(.ClkHz(ClkHz)) u_timebase (
      .clk_i,
      .rst_i,
      .speed_i(10'(GaugeSpeed)),
      .us_tick_o(us_tick),
      .gauge_tick_o(gauge_tick)
  );

  bq_sense_mean #(.ClkHz(ClkHz), .GaugeSpeed(GaugeSpeed), .FullScale(FullScale)) u_mean (
      .clk_i,
      .rst_i,
      .gauge_tick_i(gauge_tick),
      .sense_i,
      .mean_o(mean_sense)
  );

  bq2023_die #(
      .FilterClocks(FilterClocks),
      .FlashInit(FlashInit),
      .Corner(Corner),
      .SenseLimit(MeanLimit)
  ) u_die (
      .clk_i,
      .rst_i(rst_i || !power_i),
      .retain_i(backup_i && !rst_i),
      .us_tick_i(us_tick),
      .gauge_tick_i(gauge_tick),
      .id_i(Id),
      .dq_i,
      .dq_pull_o,
      .pdet_i,
      .stat_pull_o,
      .sense_i(mean_sense),
      .offset_i,
      .quarter_kelvin_i,
      .image_i,
      .image_o,
      .need_clock_o(unused_need_clock),
      .need_us_o(unused_need_us)
  );

endmodule

`resetall
