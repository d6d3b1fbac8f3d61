`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The gauge's ID: the bitstream's, until the PC writes another to the ID block. A written ID then
// stands in for eight bytes of the array that no chip uses, so the store saves it with the rest.
module bq_board_id (
    input  wire                           clk_i,
    input  wire                           rst_i,
    input  wire  [63:0]                   built_in_i,
    output logic [63:0]                   id_o,
    output logic                          written_o,     // level: id_o is not the bitstream's
    input  wire bq_board_pkg::block_req_t req_i,         // always taken at once
    output logic [ 7:0]                   rdata_o,       // 0 for the blocks of others
    // The store's image port passes through.
    input  wire                           in_record_i,   // level: the restored record has an ID
    input  wire bq_pkg::image_req_t       store_i,
    output bq_pkg::image_rsp_t            store_o,
    output bq_pkg::image_req_t            array_o,
    input  wire bq_pkg::image_rsp_t       array_i
);

  logic [7:0] id_byte, saved_q;
  logic [2:0] index;
  logic in_block, pc_writes, at_id, restoring, saving_q;

  // The ID is the upper half of the block, and byte 0 says whether it is a written one.
  assign in_block = req_i.block == bq_board_pkg::BlockId;
  assign pc_writes = req_i.valid && req_i.write && in_block;
  assign id_byte = id_o[8*req_i.index[2:0]+:8];
  assign rdata_o = !in_block ? '0 : req_i.index[3] ? id_byte : 8'(written_o && req_i.index == '0);

  assign at_id = store_i.addr[7:3] == bq_store_pkg::IdAt[7:3];
  assign restoring = store_i.valid && store_i.write && at_id && in_record_i;
  assign index = restoring ? store_i.addr[2:0] : req_i.index[2:0];

  assign array_o = {store_i.valid && !restoring, store_i.write, store_i.addr, store_i.data};
  assign store_o = {array_i.ready, array_i.changed || pc_writes, saving_q ? saved_q : array_i.data};

  always_ff @(posedge clk_i) begin
    if (rst_i) written_o <= 1'b0;
    else if (restoring) written_o <= 1'b1;
    else if (pc_writes && req_i.index == '0) written_o <= req_i.data[0];

    for (int i = 0; i < 8; i++) begin
      if (!written_o && !restoring) id_o[8*i+:8] <= built_in_i[8*i+:8];
      else if (index == 3'(i) && (restoring || (pc_writes && req_i.index[3])))
        id_o[8*i+:8] <= restoring ? store_i.data : req_i.data;
    end

    saving_q <= at_id && written_o;
    saved_q  <= id_o[8*store_i.addr[2:0]+:8];
  end

endmodule

`resetall
