`timescale 1ns / 1ps

// Writes a VCD of one wire. Verilator's $dumpvars would record every clock as well.
module wire_recorder #(
    parameter FileName = "bus.vcd"
) (
    input wire dq_i
);

  int file;
  time last_edge;

  initial begin
    file = $fopen(FileName, "w");
    $fdisplay(file, "$timescale 1ns $end");
    $fdisplay(file, "$scope module bus $end $var wire 1 ! dq $end $upscope $end");
    $fdisplay(file, "$enddefinitions $end");
    #1ns;
    forever begin
      $fdisplay(file, "#%0d %b!", $time, dq_i);
      $fflush(file);
      last_edge = $time;
      @(dq_i);
    end
  end

  // Only a later time stamp shows that an answer never came. $fatal may skip `final`, so the
  // silence after an edge is also stamped as it grows.
  always @(dq_i) begin
    do begin
      #100us $fdisplay(file, "#%0d", $time);
      $fflush(file);
    end while ($time - last_edge < 2ms);
  end

  final $fdisplay(file, "#%0d", $time);

endmodule
