`default_nettype none

// Which mutant a die is: BQEMU_MUTANT, where 0 stands for none.
module mutant_number (
    output logic [11:0] number_o
);

  initial begin
    number_o = 12'($c32("std::atoi(std::getenv(\"BQEMU_MUTANT\"))"));
    $display("%m");  // tells suite.py which dies a test makes
  end

endmodule

`resetall
