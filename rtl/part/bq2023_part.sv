`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// A bq2023 to put on a testbench's bus, with its own clock, reset and checker. For simulation only.
module bq2023_part #(
    parameter real RsenseOhms = 0.02,
    parameter int GaugeSpeed = 1,  // 1 to 1000 times as fast; bus timing stays true
    parameter int Corner = 0,  // until set_corner(): 0 typical, 1 fast, 2 slow
    parameter logic [55:0] Id = 56'h0109,
    parameter FlashInit = "",
    parameter bit Checks = 1'b1  // 0 on a shared wire: another chip would look like the host
) (
    inout wire dq_io  // open drain; the pull-up is yours, as in `tri1 dq`
);

  wire [2:0] clk, pulls;
  wire [1:0] corner;
  wire [22:0] sense;
  wire [10:0] quarter_kelvin;
  wire rst, power, backup;
  wire pull = pulls[corner] && !rst;
  bit host_high;
  bit pdet = 1'b1;
  wire [2:0] stat_pulls;
  wire [29:0] unused_images;

  // For the testbench to read.
  /* verilator lint_off UNUSEDSIGNAL */
  wire [31:0] violations;
  wire stat = !stat_pulls[corner];
  /* verilator lint_on UNUSEDSIGNAL */

  assign dq_io = pull ? 1'b0 : 1'bz;

  bq_part_setting #(.RsenseOhms(RsenseOhms), .Corner(Corner)) u_setting (
      .clk_o(clk),
      .corner_o(corner),
      .rst_o(rst),
      .power_o(power),
      .backup_o(backup),
      .sense_o(sense),
      .quarter_kelvin_o(quarter_kelvin)
  );

  for (genvar i = 0; i < 3; i++) begin : gen_corner
    bq2023 #(
        .ClkHz(4_000_000),
        .GaugeSpeed(GaugeSpeed),
        .Corner(i),
        .Id(Id),
        .FlashInit(FlashInit)
    ) u_chip (
        .clk_i(clk[i]),
        .rst_i(rst),
        .power_i(power),
        .dq_i(dq_io),
        .dq_pull_o(pulls[i]),
        .sense_i(sense),
        .offset_i(16'sd0),
        .backup_i(backup),
        .quarter_kelvin_i(quarter_kelvin),
        .pdet_i(pdet),
        .stat_pull_o(stat_pulls[i]),
        .image_i(18'd0),
        .image_o(unused_images[10*i+:10])
    );
  end

  bq_sdq_host_checker u_checker (
      .dq_i(dq_io || !Checks),
      .chip_pull_i(pull),
      .host_high_i(host_high),
      .host_sample_i(1'b0),
      .violations_o(violations)
  );

  // Negative is discharge.
  task automatic set_current(input real amps);
    u_setting.set_current(amps);
  endtask

  task automatic set_sense(input real volts);
    u_setting.set_sense(volts);
  endtask

  task automatic set_temperature(input real celsius);
    u_setting.set_temperature(celsius);
  endtask

  task automatic set_power(input bit on, input bit rbi = 1'b0);
    u_setting.set_supply(on, rbi);
  endtask

  // Puts in the chip of that corner, which starts from reset within 1 us.
  task automatic set_corner(input int chosen);
    u_setting.set_corner(chosen);
  endtask

  task automatic set_pdet(input bit level);
    pdet = level;
  endtask

  // These two tell the checker what the wire does not show.
  task automatic host_sampled;
    u_checker.sampled();
  endtask

  task automatic host_drives_high(input bit driving);
    host_high = driving;
  endtask

endmodule

/* verilator lint_restore */
`resetall
