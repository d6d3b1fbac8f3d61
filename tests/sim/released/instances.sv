`default_nettype none

// Each top and die with exactly its released parameters and ports, at their released widths.
// Lint then refuses a port that was added, removed or resized.
module instances (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         power_i,
    input  wire         backup_i,
    input  wire         retain_i,
    input  wire         us_tick_i,
    input  wire         gauge_tick_i,
    input  wire         dq_i,
    input  wire         pdet_i,
    input  wire         disp_i,
    input  wire  [63:0] id_i,
    input  wire  [ 8:0] response_us_i,
    input  wire  [ 7:0] vpfc_i,
    input  wire  [ 7:0] prog_i,
    input  wire  [ 1:0] erratum_i,
    input  wire  [22:0] sense_i,
    input  wire  [15:0] offset_i,
    input  wire  [ 8:0] kelvin_i,
    input  wire  [10:0] quarter_kelvin_i,
    input  wire  [10:0] sb_mv_i,
    input  wire  [11:0] ts_mv_i,
    input  wire  [17:0] image_i,
    output logic [ 5:0] dq_pull_o,
    output logic [ 3:0] stat_pull_o,
    output logic [ 1:0] disreg_o,
    output logic [ 9:0] image_o      [4],
    output logic [ 4:0] led_pull_o   [2],
    output logic [ 1:0] cvon_pull_o,
    output logic [ 1:0] thon_pull_o,
    output logic [ 2:0] need_clock_o,
    output logic [ 2:0] need_us_o
);

  bq2019 #(
      .ClkHz(4_000_000), .Id(64'h1), .ResponseUs(300), .FilterClocks(2), .FlashInit("")
  ) u_bq2019 (
      .clk_i, .rst_i, .power_i, .dq_i, .dq_pull_o(dq_pull_o[0]), .stat_pull_o(stat_pull_o[0]),
      .disreg_o(disreg_o[0]), .sense_i, .offset_i, .kelvin_i, .image_i, .image_o(image_o[0])
  );

  bq2019_die #(
      .FilterClocks(2), .FlashInit("")
  ) u_bq2019_die (
      .clk_i, .rst_i, .us_tick_i, .gauge_tick_i, .id_i, .response_us_i, .dq_i,
      .dq_pull_o(dq_pull_o[1]), .stat_pull_o(stat_pull_o[1]), .disreg_o(disreg_o[1]), .sense_i,
      .offset_i, .kelvin_i, .erratum_i, .image_i, .image_o(image_o[1]),
      .need_clock_o(need_clock_o[0]), .need_us_o(need_us_o[0])
  );

  bq2023 #(
      .ClkHz(4_000_000), .Id(56'h0109), .FilterClocks(2), .FlashInit("")
  ) u_bq2023 (
      .clk_i, .rst_i, .power_i, .backup_i, .dq_i, .dq_pull_o(dq_pull_o[2]), .pdet_i,
      .stat_pull_o(stat_pull_o[2]), .sense_i, .offset_i, .quarter_kelvin_i, .image_i,
      .image_o(image_o[2])
  );

  bq2023_die #(
      .FilterClocks(2), .FlashInit("")
  ) u_bq2023_die (
      .clk_i, .rst_i, .retain_i, .us_tick_i, .gauge_tick_i, .id_i(id_i[55:0]), .dq_i,
      .dq_pull_o(dq_pull_o[3]), .pdet_i, .stat_pull_o(stat_pull_o[3]), .sense_i, .offset_i,
      .quarter_kelvin_i, .image_i, .image_o(image_o[3]), .need_clock_o(need_clock_o[1]),
      .need_us_o(need_us_o[1])
  );

  bq2016 #(
      .ClkHz(4_000_000), .Vpfc(5), .Prog(1), .ResponseUs(320), .FilterClocks(2),
      .BiasOhms(10_000), .BiasMv(3300)
  ) u_bq2016 (
      .clk_i, .rst_i, .power_i, .backup_i, .dq_i, .dq_pull_o(dq_pull_o[4]), .disp_i,
      .led_pull_o(led_pull_o[0]), .cvon_pull_o(cvon_pull_o[0]), .thon_pull_o(thon_pull_o[0]),
      .sense_i, .offset_i, .kelvin_i, .sb_mv_i, .ts_mv_i
  );

  bq2016_die #(
      .FilterClocks(2), .BiasOhms(10_000), .BiasMv(3300)
  ) u_bq2016_die (
      .clk_i, .rst_i, .retain_i, .us_tick_i, .gauge_tick_i, .response_us_i, .vpfc_i, .prog_i, .dq_i,
      .dq_pull_o(dq_pull_o[5]), .disp_i, .led_pull_o(led_pull_o[1]), .cvon_pull_o(cvon_pull_o[1]),
      .thon_pull_o(thon_pull_o[1]), .sense_i, .offset_i, .kelvin_i, .sb_mv_i, .ts_mv_i,
      .need_clock_o(need_clock_o[2]), .need_us_o(need_us_o[2])
  );

endmodule

`resetall
