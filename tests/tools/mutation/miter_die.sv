`default_nettype none

// Any of the three dies, with its ports bundled. Those that it lacks are left open.
module miter_die (
    input  wire          clk_i,
    input  wire  [ 11:0] mutant,
    input  wire  [  1:0] ticks_i,
    input  wire  [201:0] levels_i,
    output logic [ 19:0] pins_o,
    output logic [  1:0] need_o
);

  logic rst_i, retain_i, us_tick_i, gauge_tick_i, dq_i, pdet_i, disp_i;
  logic [`ID_BITS-1:0] id_i;
  logic [22:0] sense_i;
  logic [17:0] image_i;
  logic [15:0] offset_i;
  logic [11:0] ts_mv_i;
  logic [10:0] quarter_kelvin_i, sb_mv_i;
  logic [8:0] kelvin_i, response_us_i;
  logic [7:0] vpfc_i, prog_i;
  logic [1:0] erratum_i;

  logic dq_pull_o, stat_pull_o, disreg_o, cvon_pull_o, thon_pull_o, need_clock_o, need_us_o;
  logic [4:0] led_pull_o;
  logic [9:0] image_o;
  logic image_read_q = 1'b0;  // the port's data counts only after a read

  assign {gauge_tick_i, us_tick_i} = ticks_i;
  assign {rst_i, retain_i} = levels_i[201:200];
  assign {id_i, dq_i, pdet_i, disp_i, sense_i, offset_i, ts_mv_i, quarter_kelvin_i, sb_mv_i,
          kelvin_i, response_us_i, vpfc_i, prog_i, erratum_i, image_i} = levels_i[129+`ID_BITS:0];
  assign pins_o = {dq_pull_o, stat_pull_o, disreg_o, cvon_pull_o, thon_pull_o, led_pull_o,
                   image_o[9:8], image_read_q ? image_o[7:0] : 8'h00};
  assign need_o = {need_us_o, need_clock_o};

  always_ff @(posedge clk_i) image_read_q <= image_i[17:16] == 2'b10 && image_o[9];

  `DIE u_die (.*);

endmodule

`resetall
