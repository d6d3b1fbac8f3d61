`default_nettype none

// What has just happened to one byte of a flash array, other than through the image port.
module flash_byte (
    input  wire       clk_i,
    input  wire       started_i,
    input  wire [7:0] address_i,
    input  wire [7:0] value_i,
    input  wire       loading_i,  // the image port is writing this byte
    output logic      rose_o,     // a bit went from 0 to 1 on the clock before
    output logic      fell_o
);

  logic [7:0] value_q;
  logic watching_q = 1'b0;

  assign rose_o = watching_q && (value_i & ~value_q) != '0;
  assign fell_o = watching_q && (~value_i & value_q) != '0;

  always @(posedge clk_i) begin
    value_q <= value_i;
    watching_q <= started_i && !loading_i;
    if (started_i) watches_one_byte : assume ($stable(address_i));
  end

endmodule

`resetall
