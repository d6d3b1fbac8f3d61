`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The stored record and the SPI flash commands that move it; see docs/internals/control-protocol.md.
package bq_store_pkg;

  // A record is one 256-byte page. These are the bytes at which its fields start.
  localparam logic [7:0] IdAt = 8'd232;  // in format 2; otherwise the gauge's array goes on
  localparam logic [7:0] MagicAt = 8'd240;
  localparam logic [7:0] SequenceAt = 8'd242;
  localparam logic [7:0] OwnerAt = 8'd246;  // format version, chip code and image tag
  localparam logic [7:0] CrcAt = 8'd252;

  localparam logic [15:0] Magic = "BQ";
  localparam logic [7:0] PlainFormat = 8'd1;
  localparam logic [7:0] FormatWithId = 8'd2;

  typedef enum logic [2:0] {
    SpiWake,
    SpiReadMaker,  // the first byte of the JEDEC ID
    SpiWriteEnable,
    SpiEraseSector,
    SpiProgramPage,
    SpiReadStatus,
    SpiPeek,  // read the magic and the sequence number only
    SpiReadPage
  } spi_op_e;

endpackage

`resetall
