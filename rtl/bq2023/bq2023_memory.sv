`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2023's address decoder, with its seven flash pages, the RAM page and FED.
//
//   0x000-0x0DF flash     0x0E0-0x0FF RAM     0x100-0x10F registers, FED among them
//   From 0x120 up, low bytes 0x20 to 0xFF repeat flash and RAM. Nothing else is mapped.
module bq2023_memory #(
    parameter FlashInit = ""
) (
    input  wire                     clk_i,
    input  wire                     rst_i,
    input  wire                     retain_i,       // level: reset keeps the RAM
    input  wire                     us_tick_i,
    // The address space; see bq_sdq_slave.
    input  wire  [15:0]             addr_i,
    output logic                    mapped_o,
    output logic                    is_flash_o,
    output logic                    locked_o,
    output logic                    is_register_o,  // mapped, and not served here
    input  wire                     read_i,
    output logic [ 7:0]             rdata_o,
    input  wire                     write_i,
    input  wire  [ 7:0]             wdata_i,
    input  wire                     erase_i,
    input  wire bq_pkg::image_req_t image_i,
    output bq_pkg::image_rsp_t      image_o,
    output logic                    need_clock_o,
    output logic                    need_us_o
);

  localparam logic [2:0] RamPage = 3'd7;
  localparam logic [7:0] FedInArray = 8'hE0;  // the array's last page holds nothing else

  logic [2:0] page;
  logic in_pages, in_registers, is_ram, is_fed, is_control, is_erase_code;
  logic [6:0] fed_q;  // a copy of FED, so that a lock can be checked without reading the array
  logic [7:0] unlocked, array_addr, op_addr, op_byte, flash_rdata, ram_rdata;
  logic booting_q, ram_lost_q, wiping;
  logic ready, byte_done, unused_fetch, unused_fed_reserved, flash_busy;

  assign page = addr_i[7:5];
  assign in_pages = addr_i[15:8] == 8'h00 || page != '0;
  assign in_registers = addr_i[15:4] == 12'h010;
  assign is_ram = page == RamPage;
  assign is_fed = in_registers && addr_i[3:0] == bq2023_pkg::RegFed;
  assign is_control = addr_i[3:0] == bq2023_pkg::RegClr || addr_i[3:0] == bq2023_pkg::RegMode;
  assign is_erase_code = addr_i[15:8] == 8'h00 && addr_i[4:0] == '0 && !is_ram;
  assign unlocked = {1'b1, fed_q};

  assign mapped_o = in_pages || in_registers;
  assign is_flash_o = (in_pages && !is_ram) || is_fed;
  assign locked_o = in_registers ? !is_fed && !is_control : !unlocked[page];
  assign is_register_o = in_registers && !is_fed;
  assign rdata_o = is_ram ? ram_rdata : flash_rdata;
  assign array_addr = is_fed ? FedInArray : addr_i[7:0];
  assign need_clock_o = flash_busy || booting_q || (ram_lost_q && ready);

  // At power-on one pass over the array's last page fetches FED and, unless RBI kept it, wipes RAM.
  assign wiping = ram_lost_q && byte_done;
  assign unused_fed_reserved = op_byte[7];

  always_ff @(posedge clk_i) begin
    booting_q <= rst_i;
    if (rst_i && !retain_i) ram_lost_q <= 1'b1;
    else if (!rst_i && !booting_q && ready) ram_lost_q <= 1'b0;
    if (rst_i) fed_q <= '0;
    else if (byte_done && op_addr == FedInArray) fed_q <= op_byte[6:0];
  end

  bq_flash #(.ProgramUs(200), .PageUs(1500), .InitFile(FlashInit)) u_flash (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .read_i,
      .read_addr_i(array_addr),
      .rdata_o(flash_rdata),
      .ready_o(ready),
      .start_i(booting_q || (!locked_o && (erase_i ? is_erase_code : write_i && is_flash_o))),
      .op_i(booting_q ? bq_pkg::FlashReadPage
                      : erase_i ? bq_pkg::FlashErasePage : bq_pkg::FlashProgramByte),
      .start_addr_i(booting_q ? FedInArray : array_addr),
      .addr_o(op_addr),
      .fetch_o(unused_fetch),
      .data_i(wdata_i),
      .byte_done_o(byte_done),
      .byte_o(op_byte),
      .image_i,
      .image_o,
      .need_clock_o(flash_busy),
      .need_us_o
  );

  bq_ram #(.AddrBits(5)) u_ram (
      .clk_i,
      .enable_i(wiping || (is_ram && (read_i || write_i))),
      .write_i (!read_i),
      .addr_i  (wiping ? op_addr[4:0] : addr_i[4:0]),
      .wdata_i (wiping ? 8'h00 : wdata_i),
      .rdata_o (ram_rdata)
  );

endmodule

`resetall
