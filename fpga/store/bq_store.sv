`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Keeps the gauge's flash array in an SPI flash, as a ring of 256 numbered records in 16 sectors.
//
// Why a power cut at any moment is safe:
//   - A record is a copy of the array at one instant, and counts only if its CRC is right.
//   - The sector being erased is never the one with the newest record.
//   - After power-up the ring moves on to a new sector, so nothing is programmed on top of a
//     half-finished program or erase.
//
// A flash that is not answering reads as blank, and a save on top of that belief would be outranked
// by the records that were missed. So a slot counts as read only if the flash gave its maker's code
// both before and after, and a store that cannot finish its scan never saves.
module bq_store #(
    parameter logic [7:0] ChipCode = 8'h19,
    parameter logic [31:0] ImageTag = '0,  // records that carry another tag are not restored
    parameter logic [7:0] Block = 8'h10,  // the 64 KB block that holds the ring: at 1 MB
    parameter logic [7:0] FormerBlock = Block  // where an earlier ring may lie; it is only read
) (
    input  wire                         clk_i,
    input  wire                         rst_i,
    input  wire                         us_tick_i,
    output logic                        booting_o,  // level: keep the gauge in reset
    input  wire                         hold_i,     // level: the array is not fit to be saved
    output bq_board_pkg::store_status_t status_o,
    output bq_pkg::image_req_t          image_o,
    input  wire bq_pkg::image_rsp_t     image_i,    // `changed` must report every writer but us
    input  wire  [31:0]                 id_tag_i,   // these three: see bq_board_id
    input  wire                         has_id_i,
    output logic                        with_id_o,
    output logic                        cs_no,
    output logic                        sck_o,
    output logic                        mosi_o,
    input  wire                         miso_i
);

  localparam int unsigned WakeBit = 6;  // 64 us; the slower parts need 30
  localparam int unsigned GatherBit = 16;  // 65.5 ms, so that a burst of changes is one record
  localparam int unsigned NoAnswerBit = 18;  // 262 ms; a host allows the gauge 500 to start
  localparam int unsigned StillBusyBit = 21;  // 2.1 s; an erase takes 0.8 s at the worst

  typedef enum logic [4:0] {
    Wake,           // configuration leaves the flash in deep power-down
    WakeDelay,
    Probe,          // is the flash answering?
    Peek,           // from the last slot down, so that few records need reading in full
    Check,
    NextSlot,
    Restore,        // the newest record goes to the array
    Idle,
    Gather,
    EnableErase,
    Erase,
    AwaitErase,
    Copy,           // the array goes to the buffer; a change starts this again
    EnableProgram,
    Program,
    AwaitProgram,
    Verify
  } state_e;

  state_e state_q, state_d;
  bq_store_pkg::spi_op_e op;
  logic [StillBusyBit:0] timer_q;  // since reset while booting, then since the last change of state
  logic [10:0] position;
  logic [7:0] slot_q, index_q, copied_index_q, buffer_byte, spi_byte;
  logic [3:0] newest_sector_q;
  logic run, done, shift, spi_bit, spi_idle, record_bit, newer, intact, ours, accept, flash_busy_q;
  logic bank_q;  // the half of the buffer in use; at power-up the other takes unchecked records
  logic offered_q, copied_q, taken, spoiled, array_done;
  logic answered_q, slot_read_q, second_look_q, look_again, gives_up;
  logic woken, gathered, starts_sector, ring_scanned, has_id, in_former_q;
  logic changed_q, restored_q, failed_q, silent_q;

  assign accept = done && op == bq_store_pkg::SpiReadPage && newer && intact;
  assign taken = image_o.valid && image_i.ready;
  assign spoiled = state_q == Copy && (image_i.changed || hold_i);
  assign array_done = taken && !spoiled && index_q == bq_store_pkg::MagicAt - 8'd1;
  assign woken = us_tick_i && timer_q[WakeBit-1:0] == '1;
  assign gathered = timer_q[GatherBit];
  assign starts_sector = slot_q[3:0] == '0;
  assign ring_scanned = slot_q == '0 && (in_former_q || FormerBlock == Block);
  assign look_again = state_q == Check && !accept && !second_look_q;
  assign gives_up = done && (op == bq_store_pkg::SpiReadStatus ? timer_q[StillBusyBit]
                             : state_q == Probe && !answered_q && timer_q[NoAnswerBit]);

  always_comb begin
    state_d = state_q;
    case (state_q)
      Wake: if (done) state_d = WakeDelay;
      WakeDelay: if (woken) state_d = Probe;
      Probe: begin
        if (done && !answered_q) state_d = Wake;
        else if (done && slot_read_q) state_d = NextSlot;
        else if (done) state_d = Peek;
      end
      Peek: begin
        if (done && newer) state_d = Check;
        else if (done) state_d = Probe;
      end
      Check: if (done) state_d = Probe;
      NextSlot: begin
        if (!ring_scanned) state_d = Peek;
        else if (restored_q) state_d = Restore;
        else state_d = Idle;
      end
      Restore: if (array_done) state_d = Idle;
      Idle: if (changed_q && !failed_q) state_d = Gather;
      Gather: begin
        if (gathered && starts_sector) state_d = EnableErase;
        else if (gathered) state_d = Copy;
      end
      EnableErase: if (done) state_d = Erase;
      Erase: if (done) state_d = AwaitErase;
      AwaitErase: if (done && !flash_busy_q) state_d = Copy;
      Copy: if (array_done) state_d = EnableProgram;
      EnableProgram: if (done) state_d = Program;
      Program: if (done) state_d = AwaitProgram;
      AwaitProgram: if (done && !flash_busy_q) state_d = Verify;
      default: if (done) state_d = Idle;  // Verify
    endcase
    if (gives_up) state_d = Idle;
  end

  always_comb begin
    {run, op} = {1'b1, bq_store_pkg::SpiReadPage};
    case (state_q)
      Wake: op = bq_store_pkg::SpiWake;
      Probe: op = bq_store_pkg::SpiReadMaker;
      Peek: op = bq_store_pkg::SpiPeek;
      Check, Verify: op = bq_store_pkg::SpiReadPage;
      EnableErase, EnableProgram: op = bq_store_pkg::SpiWriteEnable;
      Erase: op = bq_store_pkg::SpiEraseSector;
      Program: op = bq_store_pkg::SpiProgramPage;
      AwaitErase, AwaitProgram: op = bq_store_pkg::SpiReadStatus;
      default: run = 1'b0;
    endcase
  end

  assign image_o = {offered_q, booting_o, index_q, buffer_byte};
  assign status_o.present = 1'b1;
  assign status_o.restored = restored_q;
  assign status_o.unsaved = changed_q || failed_q || (!booting_o && state_q != Idle);
  assign status_o.failed = failed_q;
  assign status_o.silent = silent_q;

  always_ff @(posedge clk_i) begin
    if (rst_i || (!booting_o && state_d != state_q)) timer_q <= '0;
    else if (us_tick_i) timer_q <= timer_q + 1'b1;

    if (shift) flash_busy_q <= spi_bit;  // BUSY is the last bit of the status register
    if (shift) answered_q <= spi_byte != '0 && spi_byte != '1;

    // A record that fails its CRC is read once more, in case the fault lay in the reading.
    if (rst_i || state_q == NextSlot || state_q == Wake) {slot_read_q, second_look_q} <= '0;
    else if (done && look_again) {slot_read_q, second_look_q} <= 2'b01;
    else if (state_q == Peek) slot_read_q <= 1'b1;

    // A byte takes two clocks: one for the RAM it comes from, one for the RAM it goes to.
    offered_q <= (state_q == Restore || state_q == Copy) && !taken && !spoiled;
    {copied_q, copied_index_q} <= {taken && state_q == Copy, index_q};
    if (rst_i || array_done || spoiled) index_q <= '0;
    else if (taken) index_q <= index_q + 1'b1;

    if (rst_i) begin
      state_q <= Wake;
      slot_q <= '1;
      newest_sector_q <= '1;
      booting_o <= 1'b1;
      {bank_q, changed_q, restored_q, failed_q, silent_q, in_former_q, with_id_o} <= '0;
    end else begin
      state_q <= state_d;
      if (state_q == Idle) booting_o <= 1'b0;
      changed_q <= image_i.changed || (changed_q && state_q != Copy);
      if (state_q == Check && accept) begin
        {newest_sector_q, bank_q, restored_q, with_id_o} <= {slot_q[7:4], !bank_q, ours, has_id};
        if (in_former_q) changed_q <= ours;  // so that it moves to the present ring
      end
      if (state_q == Copy) with_id_o <= has_id_i;
      if (state_q == NextSlot) begin
        slot_q <= ring_scanned ? {newest_sector_q + 1'b1, 4'd0} : slot_q - 1'b1;
        if (slot_q == '0) in_former_q <= !ring_scanned;
      end
      // Trying again could erase its way round to the last good record.
      if (state_q == Verify && done) {slot_q, failed_q} <= {slot_q + 1'b1, !accept};
      if (gives_up) {failed_q, silent_q, restored_q} <= {2'b11, restored_q && !booting_o};
    end
  end

  bq_spi_command u_spi (
      .clk_i,
      .rst_i,
      .run_i(run),
      .op_i(op),
      .page_i({in_former_q ? FormerBlock : Block, slot_q}),
      .done_o(done),
      .position_o(position),
      .bit_i(record_bit),
      .shift_o(shift),
      .bit_o(spi_bit),
      .idle_o(spi_idle),
      .cs_no,
      .sck_o,
      .mosi_o,
      .miso_i
  );

  bq_store_record #(.ChipCode(ChipCode), .ImageTag(ImageTag)) u_record (
      .clk_i,
      .rst_i,
      .clear_i(spi_idle),
      .id_tag_i,
      .with_id_i(with_id_o),
      .position_i(position),
      .shift_i(shift),
      .bit_i(spi_bit),
      .array_byte_i(buffer_byte),
      .bit_o(record_bit),
      .byte_o(spi_byte),
      .newer_o(newer),
      .intact_o(intact),
      .ours_o(ours),
      .has_id_o(has_id),
      .accept_i(accept)
  );

  bq_dual_port_ram #(.AddrBits(9)) u_buffer (
      .clk_i,
      .write_i(copied_q || (state_q == Check && shift && position[2:0] == '1)),
      .write_addr_i(booting_o ? {!bank_q, position[10:3]} : {bank_q, copied_index_q}),
      .wdata_i(booting_o ? spi_byte : image_i.data),
      .read_i(1'b1),
      .read_addr_i({bank_q, booting_o ? index_q : position[10:3]}),
      .rdata_o(buffer_byte)
  );

endmodule

`resetall
