`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The info and settings blocks.
//
// The settings cost no logic cell, which the iCEstick could not spare. Each byte has a block RAM
// to itself that holds a copy of the whole block and only ever reads that byte, so the RAM's output
// register is the setting. Synthesis removes the RAMs of bytes that the chip has no use for.
module bq_control_blocks #(
    parameter logic [7:0] ChipCode = 8'h19,
    parameter logic [127:0] PowerUpSettings = '0
) (
    input  wire                           clk_i,
    input  wire bq_board_pkg::block_req_t req_i,      // always taken at once
    input  wire                           writing_i,  // level: settings_o waits for the whole block
    output logic [7:0]                    rdata_o,    // for blocks from 16 up
    input  wire bq_board_pkg::status_t    status_i,
    output bq_board_pkg::settings_t       settings_o
);

  localparam logic [127:0] Info = {112'd0, ChipCode, bq_board_pkg::ProtocolVersion};

  logic [127:0] settings, live_info;
  logic [7:0] stored;
  logic write, in_info;

  assign write = req_i.valid && req_i.write && req_i.block == bq_board_pkg::BlockSettings;
  assign in_info = req_i.block == bq_board_pkg::BlockInfo;
  assign live_info = {56'd0, status_i, 16'd0};
  assign rdata_o = stored | (in_info ? live_info[8*req_i.index+:8] : 8'h00);
  assign settings_o = settings;

  bq_dual_port_ram #(.AddrBits(8), .InitBytes(32), .Init({PowerUpSettings, Info})) u_read_back (
      .clk_i,
      .write_i(write),
      .write_addr_i({req_i.block[3:0], req_i.index}),
      .wdata_i(req_i.data),
      .read_i(!writing_i),
      .read_addr_i({req_i.block[3:0], req_i.index}),
      .rdata_o(stored)
  );

  for (genvar i = 0; i < 16; i++) begin : gen_byte
    bq_dual_port_ram #(.AddrBits(4), .InitBytes(16), .Init(PowerUpSettings)) u_copy (
        .clk_i,
        .write_i(write),
        .write_addr_i(req_i.index),
        .wdata_i(req_i.data),
        .read_i(!writing_i),
        .read_addr_i(4'(i)),
        .rdata_o(settings[8*i+:8])
    );
  end

endmodule

`resetall
