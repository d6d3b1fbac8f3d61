`default_nettype none

// Where an HDQ transfer stands, given the bits that have crossed the wire in either direction.
module hdq_transfer (
    input  wire        clk_i,
    input  wire        restart_i,
    input  wire        bit_done_i,
    input  wire        bit_i,
    output logic [3:0] position_o,   // bits so far: 0 to 7 are the command, 8 to 15 the data
    output logic [7:0] command_o,
    output logic [7:0] data_o,
    output logic       answering_o,  // it is the device's turn
    output logic       written_o     // this bit completes a write
);

  assign answering_o = position_o[3] && !command_o[7];
  assign written_o = bit_done_i && position_o == 4'd15 && command_o[7];

  always @(posedge clk_i) begin
    if (restart_i) position_o <= '0;
    else if (bit_done_i) position_o <= position_o + 1'b1;
    if (bit_done_i && !position_o[3]) command_o[position_o[2:0]] <= bit_i;
    if (bit_done_i && position_o[3]) data_o[position_o[2:0]] <= bit_i;
  end

endmodule

`resetall
