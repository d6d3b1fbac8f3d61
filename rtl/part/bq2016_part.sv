`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// A bq2016 to put on a testbench's bus, with its own clock, reset and checker. For simulation only.
module bq2016_part #(
    parameter real RsenseOhms = 0.003,
    parameter int GaugeSpeed = 1,  // 1 to 390 times as fast; bus timing stays true
    parameter int Corner = 0,  // until set_corner(): 0 typical, 1 fast, 2 slow
    parameter int Vpfc = 5,
    parameter int Prog = 1,
    parameter int ResponseUs = 320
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
  bit disp = 1'b1;
  bit [10:0] sb_mv = 11'd700;
  bit [11:0] ts_mv = 12'd1650;
  wire [14:0] led_pulls;
  wire [2:0] unused_cvons, unused_thons;
  wire unused = ^quarter_kelvin[1:0];

  // For the testbench to read.
  /* verilator lint_off UNUSEDSIGNAL */
  wire [31:0] violations;
  wire [4:0] leds_lit = led_pulls[5*corner+:5];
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
    bq2016 #(
        .ClkHz(4_000_000),
        .GaugeSpeed(GaugeSpeed),
        .Corner(i),
        .Vpfc(Vpfc),
        .Prog(Prog),
        .ResponseUs(ResponseUs)
    ) u_chip (
        .clk_i(clk[i]),
        .rst_i(rst),
        .power_i(power),
        .dq_i(dq_io),
        .dq_pull_o(pulls[i]),
        .sense_i(sense),
        .offset_i(16'sd0),
        .backup_i(backup),
        .kelvin_i(quarter_kelvin[10:2]),
        .sb_mv_i(sb_mv),
        .ts_mv_i(ts_mv),
        .disp_i(disp),
        .led_pull_o(led_pulls[5*i+:5]),
        .cvon_pull_o(unused_cvons[i]),
        .thon_pull_o(unused_thons[i])
    );
  end

  bq_hdq_host_checker #(.Chip(2016)) u_checker (
      .dq_i(dq_io),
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

  task automatic set_sb(input real volts);
    sb_mv = volts > 2.047 ? '1 : volts < 0 ? '0 : 11'(int'(volts * 1e3));
  endtask

  task automatic set_ts(input real volts);
    ts_mv = volts > 4.095 ? '1 : volts < 0 ? '0 : 12'(int'(volts * 1e3));
  endtask

  task automatic set_disp(input bit level);
    disp = level;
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
