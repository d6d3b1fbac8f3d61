`default_nettype none

// The parameters and modules that the second release added.
module second_instances (
    input  wire  dq_i,
    input  wire  chip_pull_i,
    output int   violations_o[3]
);

  // instances.sv holds the ports of these.
  // verilator lint_off PINMISSING
  bq2019 #(.GaugeSpeed(100), .Corner(1)) u_bq2019 ();
  bq2023 #(.GaugeSpeed(1000), .Corner(2)) u_bq2023 ();
  bq2016 #(.GaugeSpeed(100), .Corner(0)) u_bq2016 ();
  bq2019_die #(.Corner(1), .SenseLimit(1_000_000)) u_bq2019_die ();
  bq2023_die #(.Corner(1), .SenseLimit(1_000_000)) u_bq2023_die ();
  bq2016_die #(.Corner(1), .SenseLimit(2_500_000)) u_bq2016_die ();
  // verilator lint_on PINMISSING

  bq_hdq_checker #(.Chip(2019)) u_bq2019_checker (.dq_i, .chip_pull_i, .violations_o(violations_o[0]));
  bq_hdq_checker #(.Chip(2016)) u_bq2016_checker (.dq_i, .chip_pull_i, .violations_o(violations_o[1]));
  bq_sdq_checker u_sdq_checker (.dq_i, .chip_pull_i, .violations_o(violations_o[2]));

endmodule

`resetall
