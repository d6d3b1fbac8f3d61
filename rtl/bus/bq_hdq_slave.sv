`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// An HDQ device, from the wire to a register port.
module bq_hdq_slave #(
    parameter int unsigned FilterClocks = 2,
    parameter int unsigned Corner = 0  // bus timing: 0 typical, 1 fast, 2 slow
) (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire        us_tick_i,
    input  wire  [8:0] response_us_i,  // t(RSPS), 190 to 450
    input  wire        dq_i,           // the wire, asynchronous
    output logic       dq_pull_o,      // pull the wire low
    output logic       edge_o,         // pulse on every edge; a write's last comes before write_o
    output logic [6:0] addr_o,         // steady from the command byte to the next one
    output logic       write_o,        // pulse: store wdata_o at addr_o
    output logic [7:0] wdata_o,
    output logic       read_o,         // pulse: rdata_i is taken on the next clock
    input  wire  [7:0] rdata_i,
    output logic       need_clock_o,
    output logic       need_us_o
);

  logic in_break, rx_valid, rx_bit, tx_valid, tx_bit, tx_done;
  logic link_busy, command_busy;

  bq_hdq_link #(.FilterClocks(FilterClocks), .Corner(Corner)) u_link (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .response_us_i,
      .dq_i,
      .dq_pull_o,
      .edge_o,
      .break_o(in_break),
      .rx_valid_o(rx_valid),
      .rx_bit_o(rx_bit),
      .tx_valid_i(tx_valid),
      .tx_bit_i(tx_bit),
      .tx_done_o(tx_done),
      .need_clock_o(link_busy),
      .need_us_o
  );

  bq_hdq_command u_command (
      .clk_i,
      .rst_i,
      .break_i(in_break),
      .rx_valid_i(rx_valid),
      .rx_bit_i(rx_bit),
      .tx_valid_o(tx_valid),
      .tx_bit_o(tx_bit),
      .tx_pulling_i(dq_pull_o),
      .tx_done_i(tx_done),
      .addr_o,
      .write_o,
      .wdata_o,
      .read_o,
      .rdata_i,
      .need_clock_o(command_busy)
  );

  assign need_clock_o = link_busy || command_busy;

`ifdef BQ_CONTRACTS
  address_holds :
  assert property (@(posedge clk_i) disable iff (rst_i)
      tx_valid && $past(tx_valid) || write_o |-> $stable(addr_o));
  bit_holds :
  assert property (@(posedge clk_i) disable iff (rst_i)
      dq_pull_o && $past(dq_pull_o, 3) |-> $stable(tx_bit));
`endif

endmodule

`resetall
