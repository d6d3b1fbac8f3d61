`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The ROM commands, by which a host picks one device from the wire. The 64-bit ROM is the ID
// followed by its CRC, which is worked out as the ID goes by.
module bq_sdq_rom (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire  [55:0] id_i,          // family code in bits 7 to 0, then the serial number
    // The link; see bq_sdq_link.
    input  wire         bus_reset_i,
    input  wire         slot_done_i,
    input  wire         bit_i,
    output logic        send_zero_o,
    output logic        selected_o,    // level: later slots belong to a memory command
    output logic        need_clock_o
);

  localparam logic [7:0] CmdReadRom = 8'h33;
  localparam logic [7:0] CmdMatchRom = 8'h55;
  localparam logic [7:0] CmdSearchRom = 8'hF0;
  localparam logic [7:0] CmdSkipRom = 8'hCC;

  typedef enum logic [2:0] {
    Silent,            // until the next reset
    Command,
    ReadRom,
    MatchRom,
    SearchTrue,        // each ROM bit of a search takes three slots: the bit,
    SearchComplement,  // its complement,
    SearchChoice,      // and the value that the host goes on with
    Selected
  } state_e;

  state_e state_q, state_d;
  logic [6:0] command_q;  // the command's earlier bits
  logic [5:0] index_q;  // the bit of the command, or of the ROM
  logic [63:0] rom;
  logic [6:0] unused_crc;
  logic crc_bit, rom_bit, last_bit, command_done, rom_bit_done;

  assign rom = {{8{crc_bit}}, id_i};
  assign rom_bit = rom[index_q];
  assign last_bit = index_q == 6'd63;
  assign command_done = slot_done_i && state_q == Command && index_q[2:0] == 3'd7;
  assign rom_bit_done = slot_done_i &&
      (state_q == ReadRom || state_q == MatchRom || state_q == SearchChoice);

  always_comb begin
    state_d = state_q;
    if (bus_reset_i) state_d = Command;
    else if (command_done) begin
      case ({bit_i, command_q})
        CmdReadRom: state_d = ReadRom;
        CmdMatchRom: state_d = MatchRom;
        CmdSearchRom: state_d = SearchTrue;
        CmdSkipRom: state_d = Selected;
        default: state_d = Silent;
      endcase
    end else if (slot_done_i) begin
      case (state_q)
        ReadRom: if (last_bit) state_d = Selected;
        MatchRom: begin
          if (bit_i != rom_bit) state_d = Silent;
          else if (last_bit) state_d = Selected;
        end
        SearchTrue: state_d = SearchComplement;
        SearchComplement: state_d = SearchChoice;
        SearchChoice: begin
          if (bit_i != rom_bit) state_d = Silent;
          else if (last_bit) state_d = Selected;
          else state_d = SearchTrue;
        end
        default: ;
      endcase
    end
  end

  assign send_zero_o = rom_bit ? state_q == SearchComplement
                               : state_q == ReadRom || state_q == SearchTrue;
  assign selected_o = state_q == Selected;
  assign need_clock_o = bus_reset_i && (state_q != Command || index_q != '0);

  always_ff @(posedge clk_i) begin
    if (rst_i) state_q <= Silent;
    else state_q <= state_d;
    if (rst_i || bus_reset_i || command_done) index_q <= '0;
    else if (rom_bit_done || (slot_done_i && state_q == Command)) index_q <= index_q + 1'b1;
    if (slot_done_i && state_q == Command) command_q <= {bit_i, command_q[6:1]};
  end

  bq_crc8 u_crc (
      .clk_i,
      .load_i (rst_i || command_done),
      .seed_i (8'h00),
      .shift_i(rom_bit_done),
      .bit_i  (rom_bit),
      .crc_o  ({unused_crc, crc_bit})
  );

endmodule

`resetall
