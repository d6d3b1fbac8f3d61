`default_nettype none

// Small cells on their own, with the parameters and coincidences that no chip's test reaches.
module cells_harness (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire  [9:0] speed_i,
    output logic [4:0] us_tick_o,
    output logic [4:0] gauge_tick_o,
    input  wire        line_i,
    output logic       level_o,
    input  wire        load_i,
    input  wire  [7:0] seed_i,
    input  wire        bit_i,
    output logic [7:0] crc_o,
    input  wire        step_i,
    input  wire        over_i,
    output logic       vq_o,
    output logic [7:0] cpi_o
);

  localparam int unsigned Clocks[5] = '{4_000_000, 12_000_000, 50_000_000, 7_372_800, 99_999_989};

  logic unused_edge, unused_need_clock;
  logic [12:0] unused_status;

  for (genvar i = 0; i < 5; i++) begin : gen_timebase
    bq_timebase #(.ClkHz(Clocks[i])) u_timebase (
        .clk_i,
        .rst_i,
        .speed_i,
        .us_tick_o(us_tick_o[i]),
        .gauge_tick_o(gauge_tick_o[i])
    );
  end

  bq_line_sync #(.FilterClocks(6)) u_wide_filter (
      .clk_i,
      .rst_i,
      .line_i,
      .level_o,
      .edge_o(unused_edge),
      .need_clock_o(unused_need_clock)
  );

  bq_crc8 u_crc (
      .clk_i,
      .load_i,
      .seed_i,
      .shift_i(1'b1),
      .bit_i,
      .crc_o
  );

  bq2016_charge_status u_status (
      .clk_i,
      .rst_i,
      .charge_i(step_i),
      .discharge_i(1'b0),
      .over_i,
      .nac_step_i(step_i),
      .nac_slip_i(1'b0),
      .full_i(1'b1),
      .edv_i(1'b0),
      .learned_i(1'b0),
      .write_fulcnt_i(1'b0),
      .wdata_i(8'h00),
      .chgs_o(unused_status[0]),
      .vq_o,
      .valid_o(unused_status[1]),
      .cpi_o,
      .ci_o(unused_status[2]),
      .fulcnt_o(unused_status[10:3]),
      .brp_o(unused_status[11]),
      .need_clock_o(unused_status[12])
  );

endmodule

`resetall
