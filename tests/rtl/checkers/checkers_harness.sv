`default_nettype none
`timescale 1ns / 1ns

// Shows the wire to the checker of one chip.
module checkers_harness (
    input  wire [15:0] chip_i,
    input  wire        dq_i,
    input  wire        chip_pull_i,
    input  wire        host_high_i,
    input  wire        host_sample_i,
    output int         violations_o
);

  int of_2019, of_2016, of_2023;

  assign violations_o = of_2019 + of_2016 + of_2023;

  bq_hdq_host_checker #(.Chip(2019)) u_2019 (
      .dq_i(dq_i || chip_i != 2019),
      .chip_pull_i(chip_pull_i && chip_i == 2019),
      .host_high_i,
      .host_sample_i,
      .violations_o(of_2019)
  );

  bq_hdq_host_checker #(.Chip(2016)) u_2016 (
      .dq_i(dq_i || chip_i != 2016),
      .chip_pull_i(chip_pull_i && chip_i == 2016),
      .host_high_i,
      .host_sample_i,
      .violations_o(of_2016)
  );

  bq_sdq_host_checker u_2023 (
      .dq_i(dq_i || chip_i != 2023),
      .chip_pull_i(chip_pull_i && chip_i == 2023),
      .host_high_i,
      .host_sample_i,
      .violations_o(of_2023)
  );

endmodule

`resetall
