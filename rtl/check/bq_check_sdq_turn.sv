`default_nettype none
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
/* verilator lint_off BLKSEQ */

// Follows the bq2023's commands (see bq_sdq_rom and bq_sdq_memory) just far enough to tell a read
// slot from a write slot, and to know when the flash starts to work.
module bq_check_sdq_turn;

  typedef enum {
    Lost,  // until the next reset
    RomCommand,
    ReadRom,
    MatchRom,
    Search,
    Command,
    Profile,
    Address,
    WriteData,
    Crc,
    ProgramCode,
    ReadBack,
    ReadData
  } stage_e;

  localparam bit [7:0] CmdWrite = 8'h0F, CmdErase = 8'h40;

  stage_e stage = Lost;
  int slots;  // in this stage
  bit [7:0] octet, command;
  bit [15:0] addr;
  bit programming, erasing;  // the last slot started it

  function automatic bit chip_sends();
    if (stage == Search) return slots % 3 != 2;
    return stage == ReadRom || stage == Profile || stage == Crc || stage == ReadBack ||
        stage == ReadData;
  endfunction

  function automatic int stage_slots();
    case (stage)
      ReadRom, MatchRom: return 64;
      Search: return 3 * 64;
      Address: return 16;
      default: return 8;
    endcase
  endfunction

  // Above the registers, an address stands for its low byte.
  function automatic bit is_flash();
    return addr == 16'h0101 || (addr[7:0] < 8'hE0 && (addr[15:8] == 0 || addr[7:0] >= 8'h20));
  endfunction

  task automatic enter(input stage_e next);
    stage = next;
    slots = 0;
    {programming, erasing} = 2'b00;
  endtask

  task automatic restart;
    enter(RomCommand);
  endtask

  task automatic end_stage;
    case (stage)
      RomCommand:
      case (octet)
        8'h33:   enter(ReadRom);
        8'h55:   enter(MatchRom);
        8'hF0:   enter(Search);
        8'hCC:   enter(Command);
        default: enter(Lost);
      endcase
      ReadRom, MatchRom, Search: enter(Command);
      Command: begin
        command = octet;
        case (octet)
          8'hC3, 8'hF0, CmdWrite, CmdErase: enter(Address);
          8'h99: enter(Profile);
          default: enter(Lost);
        endcase
      end
      Address: begin
        if (command == CmdWrite) enter(WriteData);
        else enter(Crc);
      end
      WriteData: enter(Crc);
      Crc: begin
        if (command == CmdErase || (command == CmdWrite && is_flash())) enter(ProgramCode);
        else if (command == CmdWrite) enter(ReadBack);
        else enter(ReadData);
      end
      ProgramCode: begin
        if (octet == 8'h5A && command == CmdWrite) enter(ReadBack);
        else enter(Lost);
        programming = octet == 8'h5A && command == CmdWrite;
        erasing = octet == 8'h5A && command == CmdErase;
      end
      ReadBack: begin
        addr++;
        enter(WriteData);
      end
      ReadData: enter(ReadData);
      default: enter(Lost);
    endcase
  endtask

  task automatic take(input bit value);
    {programming, erasing} = 2'b00;
    octet = {value, octet[7:1]};
    if (stage == Address) addr = {value, addr[15:1]};
    slots++;
    if (slots == stage_slots()) end_stage();
  endtask

endmodule

/* verilator lint_restore */
`resetall
