`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The memory commands of a selected device. Lower case is sent by us.
//
//   read, page CRC    C3 LO HI       crc  data.. crc  data.. crc
//   read, field CRC   F0 LO HI       crc  data........ crc
//   write             0F LO HI DATA  crc  [5A]  data   then DATA again, for the next address
//   erase             40 LO HI       crc   5A
//   program profile   99             55
module bq_sdq_memory #(
    parameter int unsigned WriteLimit = 2 ** 16
) (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         bus_reset_i,
    input  wire         slot_done_i,   // only once the device is selected
    input  wire         bit_i,
    output logic        send_zero_o,
    // The address space; see bq_sdq_slave.
    output logic [15:0] addr_o,
    input  wire         mapped_i,
    input  wire         is_flash_i,
    input  wire         locked_i,
    output logic        read_o,
    input  wire  [ 7:0] rdata_i,
    output logic        write_o,
    output logic [ 7:0] wdata_o,
    output logic        erase_o,
    output logic        need_clock_o
);

  localparam logic [7:0] CmdReadPages = 8'hC3;
  localparam logic [7:0] CmdReadField = 8'hF0;
  localparam logic [7:0] CmdWrite = 8'h0F;
  localparam logic [7:0] CmdErase = 8'h40;
  localparam logic [7:0] CmdProfile = 8'h99;
  localparam logic [7:0] ProgramCode = 8'h5A;
  localparam logic [7:0] ProfileByte = 8'h55;

  typedef enum logic [1:0] {
    ReadPages,
    ReadField,
    Write,
    Erase
  } command_e;

  // The first group of states lasts for a byte on the wire, the second for one clock.
  typedef enum logic [3:0] {
    Silent,       // until the next reset
    Command,
    AddressLow,
    AddressHigh,
    ReceiveData,
    SendCrc,
    Confirm,      // the program code
    SendData,
    SendProfile,

    Store,        // the write or erase happens
    Fetch,
    Load,
    Advance       // the address has stepped
  } state_e;

  state_e state_q, state_d;
  command_e command_q, command_d;
  logic [7:0] data_q, received, crc;
  logic [2:0] bit_count_q;
  logic byte_done, sending, sent_bit, programming, page_ended, write_ended, receiving;

  assign received = {bit_i, data_q[7:1]};
  assign byte_done = slot_done_i && bit_count_q == 3'd7;
  assign programming = command_q == Write && is_flash_i;
  assign page_ended = command_q == ReadPages && addr_o[4:0] == '0;
  assign write_ended = command_q == Write &&
      ((locked_i && !is_flash_i) || 32'(addr_o) >= WriteLimit);

  always_comb begin
    state_d   = state_q;
    command_d = command_q;
    case (state_q)
      Command: begin
        if (byte_done) begin
          state_d = AddressLow;
          case (received)
            CmdReadPages: command_d = ReadPages;
            CmdReadField: command_d = ReadField;
            CmdWrite: command_d = Write;
            CmdErase: command_d = Erase;
            CmdProfile: state_d = SendProfile;
            default: state_d = Silent;
          endcase
        end
      end
      AddressLow: if (byte_done) state_d = AddressHigh;
      AddressHigh: begin
        if (byte_done && command_q == Write) state_d = ReceiveData;
        else if (byte_done) state_d = SendCrc;
      end
      ReceiveData: if (byte_done) state_d = SendCrc;
      SendCrc: begin
        if (byte_done) begin
          if (command_q == Erase) state_d = Confirm;
          else if (!mapped_i) state_d = Silent;
          else if (command_q == Write && !is_flash_i) state_d = Store;
          else state_d = Fetch;
        end
      end
      Confirm: begin
        if (slot_done_i && bit_i != ProgramCode[bit_count_q]) state_d = Silent;
        else if (byte_done) state_d = Store;
      end
      SendData: begin
        if (byte_done && write_ended) state_d = Silent;
        else if (byte_done) state_d = Advance;
      end
      SendProfile: if (byte_done) state_d = Silent;
      Store: begin
        if (command_q == Erase) state_d = Silent;
        else if (programming) state_d = SendData;
        else state_d = Fetch;
      end
      Fetch: state_d = Load;
      Load: begin
        if (programming) state_d = Confirm;
        else state_d = SendData;
      end
      Advance: begin
        if (command_q == Write && mapped_i) state_d = ReceiveData;
        else if (command_q == Write) state_d = Silent;
        else if (page_ended || !mapped_i) state_d = SendCrc;
        else state_d = Fetch;
      end
      default: ;
    endcase
    if (bus_reset_i) state_d = Command;
  end

  assign receiving = state_q == Command || state_q == AddressLow || state_q == AddressHigh ||
      state_q == ReceiveData;
  assign sending = state_q == SendCrc || state_q == SendData || state_q == SendProfile;
  assign sent_bit = state_q == SendCrc ? crc[0]
                  : state_q == SendProfile ? ProfileByte[bit_count_q] : data_q[bit_count_q];
  assign send_zero_o = sending && !sent_bit;
  assign read_o = state_q == Fetch;
  assign write_o = state_q == Store && command_q == Write;
  assign erase_o = state_q == Store && command_q == Erase;
  assign wdata_o = data_q;
  assign need_clock_o = state_d != state_q || (bus_reset_i && {bit_count_q, crc} != '0);

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Silent;
      command_q <= ReadPages;
      data_q <= '0;
      addr_o <= '0;
    end else begin
      state_q   <= state_d;
      command_q <= command_d;
      // A flash byte's new value is worked out before the program code, so the read-back is ready
      // however soon the host asks for it.
      if (state_q == Load) data_q <= programming && !locked_i ? rdata_i & data_q : rdata_i;
      else if (slot_done_i && receiving) data_q <= received;
      if (byte_done && state_q == AddressLow) addr_o[7:0] <= received;
      if (byte_done && state_q == AddressHigh) addr_o[15:8] <= received;
      if (byte_done && state_q == SendData) addr_o <= addr_o + 1'b1;
    end
    if (rst_i || bus_reset_i) bit_count_q <= '0;
    else if (slot_done_i) bit_count_q <= bit_count_q + 1'b1;
  end

  // Each later byte of a write starts its CRC from the low byte of its address.
  bq_crc8 u_crc (
      .clk_i,
      .load_i (rst_i || bus_reset_i || (state_q == Advance && command_q == Write)),
      .seed_i (rst_i || bus_reset_i ? 8'h00 : addr_o[7:0]),
      .shift_i(slot_done_i),
      .bit_i  (sending ? sent_bit : bit_i),
      .crc_o  (crc)
  );

endmodule

`resetall
