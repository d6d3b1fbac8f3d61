`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Pages 0 to 2 of the bq2019, with the commands that move bytes between RAM and flash.
// A flash byte's place in the array is its HDQ address.
module bq2019_memory #(
    parameter FlashInit = ""
) (
    input  wire                     clk_i,
    input  wire                     rst_i,
    input  wire                     us_tick_i,
    // The register port; see bq_hdq_slave.
    input  wire  [6:0]              addr_i,
    input  wire                     write_i,
    input  wire  [7:0]              wdata_i,
    input  wire                     read_i,
    output logic [7:0]              rdata_o,           // for addresses below 0x60
    output logic [7:0]              fcmd_o,
    output logic [7:0]              fpa_o,
    output logic [7:0]              fpd_o,
    output logic [2:0]              restore_offset_o,  // pulse for CAL, OFFCTM or OFFCTL
    output logic [7:0]              restored_o,        // its value from flash
    output logic                    power_down_o,      // pulse
    output logic                    calibrate_o,       // pulse
    input  wire  [1:0]              erratum_i,         // see bq2019_die
    input  wire bq_pkg::image_req_t image_i,
    output bq_pkg::image_rsp_t      image_o,
    output logic                    need_clock_o,
    output logic                    need_us_o
);

  bq_pkg::flash_op_e op;
  logic [7:0] start_addr, op_addr, flash_rdata, ram_rdata;
  logic ready, start, fetch, byte_done, restoring;
  logic host_access, host_in_ram;
  logic fcmd_busy, flash_busy;
  logic spoil_once_q, spoil_all_q, spoiled_q;

  assign host_access = read_i || write_i;
  assign host_in_ram = addr_i[6:5] == bq2019_pkg::PageRam;
  assign restoring = byte_done && op == bq_pkg::FlashReadPage;
  assign restore_offset_o = restoring ? bq2019_pkg::offset_select(op_addr[6:0]) : '0;
  assign rdata_o = host_in_ram ? ram_rdata : spoiled_q ? 8'hFF : flash_rdata;
  assign need_clock_o = fcmd_busy || flash_busy;

  // The erratum. The datasheet's safeguard is a flash-to-RAM copy; here any flash command will do.
  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      {spoil_once_q, spoil_all_q, spoiled_q} <= '0;
    end else begin
      if (read_i && !host_in_ram && addr_i[6:5] != bq2019_pkg::PageRegisters) begin
        spoiled_q <= spoil_once_q || spoil_all_q;
        spoil_once_q <= 1'b0;
      end
      if (start) {spoil_once_q, spoil_all_q} <= '0;
      if (erratum_i[0]) spoil_once_q <= 1'b1;
      if (erratum_i[1]) spoil_all_q <= 1'b1;
    end
  end

  bq2019_fcmd u_fcmd (
      .clk_i,
      .rst_i,
      .addr_i,
      .write_i,
      .wdata_i,
      .fcmd_o,
      .fpa_o,
      .fpd_o,
      .flash_ready_i(ready),
      .flash_start_o(start),
      .flash_op_o(op),
      .flash_addr_o(start_addr),
      .power_down_o,
      .calibrate_o,
      .need_clock_o(fcmd_busy)
  );

  // A host write counts as a read here: that holds a page copy back while the host has the RAM.
  bq_flash #(.ProgramUs(90), .PageUs(1520), .InitFile(FlashInit)) u_flash (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .read_i(host_access),
      .read_addr_i({1'b0, addr_i}),
      .rdata_o(flash_rdata),
      .ready_o(ready),
      .start_i(start),
      .op_i(op),
      .start_addr_i(start_addr),
      .addr_o(op_addr),
      .fetch_o(fetch),
      .data_i(op == bq_pkg::FlashProgramPage ? ram_rdata : fpd_o),
      .byte_done_o(byte_done),
      .byte_o(restored_o),
      .image_i,
      .image_o,
      .need_clock_o(flash_busy),
      .need_us_o
  );

  bq_ram #(.AddrBits(5)) u_ram (
      .clk_i,
      .enable_i(host_access ? host_in_ram : fetch || (restoring && op_addr[7:5] == '0)),
      .write_i (write_i || restoring),
      .addr_i  (host_access ? addr_i[4:0] : op_addr[4:0]),
      .wdata_i (write_i ? wdata_i : restored_o),
      .rdata_o (ram_rdata)
  );

endmodule

`resetall
