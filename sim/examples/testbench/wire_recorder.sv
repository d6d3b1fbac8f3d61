`timescale 1ns / 1ps

// Writes a VCD of one wire. Verilator's $dumpvars would record every clock as well.
module wire_recorder #(
    parameter FileName = "bus.vcd"
) (
    input wire dq_i
);

  int file;

  initial begin
    file = $fopen(FileName, "w");
    $fdisplay(file, "$timescale 1ns $end");
    $fdisplay(file, "$scope module bus $end $var wire 1 ! dq $end $upscope $end");
    $fdisplay(file, "$enddefinitions $end");
    #1ns;
    forever begin
      $fdisplay(file, "#%0d %b!", $time, dq_i);
      $fflush(file);
      @(dq_i);
    end
  end

endmodule
