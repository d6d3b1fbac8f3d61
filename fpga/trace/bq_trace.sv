`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The last 1024 edges of the bus in a ring, and the blocks through which the PC reads them.
//
// The control port is slower than the bus. So while a PC is reading, a full ring drops new edges
// rather than those yet to be read, and goes on dropping until the PC has caught up. That leaves it
// long unbroken stretches.
module bq_trace #(
    parameter int unsigned ClkHz = 12_000_000
) (
    input  wire                           clk_i,
    input  wire                           rst_i,
    input  wire                           us_tick_i,
    input  wire                           line_i,  // synchronous, and not filtered
    input  wire                           pull_i,  // the gauge pulls
    input  wire bq_board_pkg::block_req_t req_i,   // always taken at once
    output logic [7:0]                    rdata_o  // 0 for the blocks of others
);

  localparam int unsigned AddrBits = 10;
  localparam int unsigned LeaseBit = 20;  // a PC that is silent for 1.05 s has gone

  bq_board_pkg::trace_entry_t entry;
  logic [127:0] state_q;
  logic [31:0] count_q, cursor_q, unread_q, stored;
  logic [23:0] incoming_q, missed_q;
  logic [LeaseBit:0] silence_q;
  logic [AddrBits:0] in_ring_q;
  logic in_state, in_window, writing, fetching, full, is_edge, dropping, keep;
  logic reading_q, dropping_q, present_q;

  assign in_state = req_i.block == bq_board_pkg::BlockTraceState;
  assign in_window = req_i.block[4:2] == bq_board_pkg::BlockTraceWindow[4:2];
  assign writing = req_i.valid && req_i.write && (in_state || in_window);
  assign fetching = req_i.valid && !req_i.write && in_window && req_i.index[1:0] == '0;

  // Edges may come on every clock, so this alone cannot wait for unread_q.
  assign full = count_q[AddrBits:0] == {!cursor_q[AddrBits], cursor_q[AddrBits-1:0]};
  assign dropping = reading_q && (dropping_q || full);
  assign keep = is_edge && !dropping;

  assign rdata_o = in_state ? state_q[8*req_i.index+:8]
                 : in_window && present_q ? stored[8*req_i.index[1:0]+:8] : 8'h00;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {count_q, in_ring_q, missed_q, dropping_q} <= '0;
    end else begin
      if (keep) count_q <= count_q + 1'b1;
      if (keep && !in_ring_q[AddrBits]) in_ring_q <= in_ring_q + 1'b1;
      if (is_edge && dropping) missed_q <= missed_q + 1'b1;
      dropping_q <= dropping && (dropping_q || is_edge);
    end
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) silence_q <= '1;
    else if (writing) silence_q <= '0;
    else if (us_tick_i && !silence_q[LeaseBit]) silence_q <= silence_q + 1'b1;

    if (writing) incoming_q <= {req_i.data, incoming_q[23:8]};
    if (rst_i) cursor_q <= '0;
    else if (writing && in_state) cursor_q <= count_q - 32'(in_ring_q);
    else if (writing && req_i.index == 4'd3) cursor_q <= {req_i.data, incoming_q};

    unread_q <= count_q - cursor_q;
    reading_q <= !rst_i && !silence_q[LeaseBit] && unread_q[31:AddrBits+1] == '0 &&
                 unread_q[AddrBits:0] != '0 && unread_q[AddrBits:0] <= in_ring_q;

    if (fetching)
      present_q <= reading_q && unread_q[AddrBits:0] > (AddrBits + 1)'(req_i.index[3:2]);
    if (req_i.index == bq_board_pkg::BetweenBlocks)
      state_q <= {24'(ClkHz / 1000), 16'(in_ring_q), missed_q, entry, count_q};
  end

  bq_trace_edges u_edges (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .line_i,
      .pull_i,
      .edge_o (is_edge),
      .kept_i (keep),
      .entry_o(entry)
  );

  bq_dual_port_ram #(.AddrBits(AddrBits), .DataBits(32)) u_ring (
      .clk_i,
      .write_i(keep),
      .write_addr_i(count_q[AddrBits-1:0]),
      .wdata_i(entry),
      .read_i(fetching),
      .read_addr_i(cursor_q[AddrBits-1:0] + AddrBits'(req_i.index[3:2])),
      .rdata_o(stored)
  );

endmodule

`resetall
