`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// An SDQ device, from the wire to an address space.
module bq_sdq_slave #(
    parameter int unsigned FilterClocks = 2,
    parameter int unsigned Corner = 0,  // bus timing: 0 typical, 1 fast, 2 slow
    parameter int unsigned WriteLimit = 2 ** 16  // a write goes on only from addresses below it
) (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         us_tick_i,
    input  wire  [55:0] id_i,          // the ROM without its CRC; the family code is bits 7 to 0
    input  wire         dq_i,          // the wire, asynchronous
    output logic        dq_pull_o,     // pull the wire low
    output logic        edge_o,        // pulse on every edge of the wire
    output logic [15:0] addr_o,
    input  wire         mapped_i,      // addr_o exists; reads and writes end where it does not
    input  wire         is_flash_i,    // a write to addr_o needs the program code
    input  wire         locked_i,      // it will change nothing; outside flash that ends the write
    output logic        read_o,        // pulse: rdata_i is taken on the next clock
    input  wire  [ 7:0] rdata_i,
    output logic        write_o,       // pulse: store or program wdata_o at addr_o
    output logic [ 7:0] wdata_o,       // steady, like addr_o, for a byte time after write_o
    output logic        erase_o,       // pulse: addr_o holds a page erase code
    output logic        need_clock_o,
    output logic        need_us_o
);

  logic bus_reset, slot_done, slot_bit, selected, rom_zero, memory_zero;
  logic link_busy, rom_busy, memory_busy;

  assign need_clock_o = link_busy || rom_busy || memory_busy;

  bq_sdq_link #(.FilterClocks(FilterClocks), .Corner(Corner)) u_link (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .dq_i,
      .dq_pull_o,
      .edge_o,
      .bus_reset_o(bus_reset),
      .send_zero_i(rom_zero || memory_zero),
      .slot_done_o(slot_done),
      .bit_o(slot_bit),
      .need_clock_o(link_busy),
      .need_us_o
  );

  bq_sdq_rom u_rom (
      .clk_i,
      .rst_i,
      .id_i,
      .bus_reset_i(bus_reset),
      .slot_done_i(slot_done),
      .bit_i(slot_bit),
      .send_zero_o(rom_zero),
      .selected_o(selected),
      .need_clock_o(rom_busy)
  );

  bq_sdq_memory #(.WriteLimit(WriteLimit)) u_memory (
      .clk_i,
      .rst_i,
      .bus_reset_i(bus_reset),
      .slot_done_i(slot_done && selected),
      .bit_i(slot_bit),
      .send_zero_o(memory_zero),
      .addr_o,
      .mapped_i,
      .is_flash_i,
      .locked_i,
      .read_o,
      .rdata_i,
      .write_o,
      .wdata_o,
      .erase_o,
      .need_clock_o(memory_busy)
  );

`ifdef BQ_CONTRACTS
  write_holds :
  assert property (@(posedge clk_i) disable iff (rst_i)
      write_o |=> $stable({addr_o, wdata_o}));
`endif

endmodule

`resetall
