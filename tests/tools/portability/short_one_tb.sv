// One pulse that is a 1 on neither bus. The tests put a `timescale, or none, before this file.
module short_one_tb;

  logic dq = 1'b1;
  wire [31:0] of_hdq, of_sdq;

  bq_hdq_checker u_hdq (.dq_i(dq), .chip_pull_i(1'b0), .violations_o(of_hdq));
  bq_sdq_checker u_sdq (.dq_i(dq), .chip_pull_i(1'b0), .violations_o(of_sdq));

  initial begin
    #100us dq = 1'b0;
    #20500ns dq = 1'b1;
    #100us if (of_hdq !== 1 || of_sdq !== 1) $fatal(1, "%0d and %0d violations", of_hdq, of_sdq);
    $finish;
  end

endmodule
