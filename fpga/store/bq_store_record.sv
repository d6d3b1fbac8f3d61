`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The record's layout: makes the bits of a new record, and judges one that is being read.
module bq_store_record #(
    parameter logic [7:0] ChipCode = 8'h19,
    parameter logic [31:0] ImageTag = '0
) (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         clear_i,       // between records
    input  wire  [31:0] id_tag_i,      // names the bitstream's ID
    input  wire         with_id_i,     // the new record holds an ID
    // The bit stream; see bq_spi_command.
    input  wire  [10:0] position_i,
    input  wire         shift_i,
    input  wire         bit_i,
    input  wire  [ 7:0] array_byte_i,  // the array's byte at position_i
    output logic        bit_o,         // of the record that follows the newest
    output logic [ 7:0] byte_o,        // on a byte's last shift_i, that byte
    // The verdict, from the clock after the last bit.
    output logic        newer_o,       // it has the magic, and a higher number than the newest
    output logic        intact_o,      // its CRC is right
    output logic        ours_o,        // it is in a known format, for this chip and initial image
    output logic        has_id_o,      // it is ours, and holds an ID
    input  wire         accept_i       // pulse: it is now the newest
);

  logic [127:0] plain_trailer, id_trailer;
  logic [31:0] crc, sequence_q, newest_q, next_q;
  logic [7:0] byte_index;
  logic [6:0] bits_q;
  logic in_array, in_magic, in_sequence, in_owner, plain_bit, id_bit;
  logic magic_q, plain_q, higher_q;

  assign byte_index = position_i[10:3];
  assign in_array = byte_index < bq_store_pkg::MagicAt;
  assign in_magic = !in_array && byte_index < bq_store_pkg::SequenceAt;
  assign in_sequence = byte_index >= bq_store_pkg::SequenceAt && byte_index < bq_store_pkg::OwnerAt;
  assign in_owner = byte_index >= bq_store_pkg::OwnerAt && byte_index < bq_store_pkg::CrcAt;

  // A bitstream with another ID is another pack, so a written ID does not outlast it.
  assign plain_trailer = {
    bq_store_pkg::Magic, next_q, bq_store_pkg::PlainFormat, ChipCode, ImageTag, {32{crc[0]}}
  };
  assign id_trailer = {
    plain_trailer[127:80], bq_store_pkg::FormatWithId, ChipCode, ImageTag ^ id_tag_i, {32{crc[0]}}
  };
  assign plain_bit = plain_trailer[~position_i[6:0]];
  assign id_bit = id_trailer[~position_i[6:0]];
  assign bit_o = in_array ? array_byte_i[~position_i[2:0]] : with_id_i ? id_bit : plain_bit;
  assign byte_o = {bits_q, bit_i};
  assign ours_o = plain_q || has_id_o;
  assign newer_o = magic_q && higher_q;
  assign intact_o = crc == '0;

  // The numbers come most significant bit first, so the first bit that differs decides.
  logic [4:0] sequence_bit;
  logic decided_q;

  assign sequence_bit = ~(position_i[4:0] - {bq_store_pkg::SequenceAt[1:0], 3'd0});

  always_ff @(posedge clk_i) begin
    if (shift_i) bits_q <= byte_o[6:0];
    if (shift_i && in_sequence) sequence_q <= {sequence_q[30:0], bit_i};

    if (clear_i) begin
      {magic_q, plain_q, has_id_o, higher_q, decided_q} <= 5'b11100;
    end else if (shift_i) begin
      if (in_magic && bit_i != plain_bit) magic_q <= 1'b0;
      if (in_owner && bit_i != plain_bit) plain_q <= 1'b0;
      if (in_owner && bit_i != id_bit) has_id_o <= 1'b0;
      if (in_sequence && !decided_q && bit_i != newest_q[sequence_bit])
        {higher_q, decided_q} <= {bit_i, 1'b1};
    end

    if (rst_i) newest_q <= '0;
    else if (accept_i) newest_q <= sequence_q;
    next_q <= newest_q + 1'b1;
  end

  bq_serial_crc #(.Bits(32), .ReflectedPolynomial(32'hEDB8_8320)) u_crc (
      .clk_i,
      .clear_i,
      .shift_i,
      .bit_i,
      .crc_o(crc)
  );

endmodule

`resetall
