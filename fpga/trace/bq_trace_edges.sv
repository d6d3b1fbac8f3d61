`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Makes the trace's entry for each edge of the bus; see docs/internals/control-protocol.md.
module bq_trace_edges (
    input  wire                        clk_i,
    input  wire                        rst_i,
    input  wire                        us_tick_i,
    input  wire                        line_i,   // synchronous, and not filtered
    input  wire                        pull_i,   // the gauge pulls
    output logic                       edge_o,   // pulse
    input  wire                        kept_i,   // with edge_o: the entry is being stored
    output bq_board_pkg::trace_entry_t entry_o   // between edges, it tells how things stand
);

  logic [43:0] clocks_q;  // since the last edge that was kept
  logic [7:0] low_us_q, pulled_us_q;
  logic [1:0] scale;
  logic line_q, missed_q;

  assign edge_o = line_i != line_q;
  assign scale = clocks_q[43:36] != '0 ? 2'd3
               : clocks_q[35:28] != '0 ? 2'd2
               : clocks_q[27:20] != '0 ? 2'd1 : 2'd0;

  assign entry_o.high = line_i;
  assign entry_o.after_gap = missed_q;
  assign entry_o.scale = scale;
  assign entry_o.delay = clocks_q[8*scale+:20];
  assign entry_o.pulled_us = line_q ? 8'(pull_i) : pulled_us_q;

  always_ff @(posedge clk_i) begin
    line_q <= line_i;

    if (rst_i || kept_i) clocks_q <= 44'd1;
    else if (clocks_q[43:40] != '1) clocks_q <= clocks_q + 1'b1;

    if (rst_i) missed_q <= 1'b0;
    else if (edge_o) missed_q <= !kept_i;

    if (rst_i || line_i) begin
      {low_us_q, pulled_us_q} <= {8'd1, 8'd0};
    end else begin
      if (us_tick_i && low_us_q != '1) low_us_q <= low_us_q + 1'b1;
      if (pull_i) pulled_us_q <= low_us_q;
    end
  end

endmodule

`resetall
