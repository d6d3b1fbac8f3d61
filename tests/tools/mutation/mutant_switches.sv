`default_nettype none

// Switches mutants on as BQEMU_MUTANTS says, which has a 0 or a 1 for each number.
module mutant_switches #(
    parameter string Design = ""
);

  initial begin
    foreach (mutant_pkg::is_on[i])
      mutant_pkg::is_on[i] = $c1("(std::getenv(\"BQEMU_MUTANTS\")[", i, "] == '1')");
    $display("made %s", Design);  // tells suite.py which designs a test uses
  end

endmodule

`resetall
