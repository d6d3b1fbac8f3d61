`default_nettype none

// A bit of the bq2023's flash rises only in an erase of its page and falls only in a write to its
// byte. FED never gains a bit, and a page that it locks never changes.
module bq2023_flash (
    input wire                     clk_i,
    input wire                     rst_i,
    input wire                     retain_i,
    input wire                     us_tick_i,
    input wire [15:0]              addr_i,
    input wire                     read_i,
    input wire                     write_i,
    input wire [7:0]               wdata_i,
    input wire                     erase_i,
    input wire bq_pkg::image_req_t image_i,
    input wire [7:0]               watched_i  // any byte of the array
);

  localparam logic [7:0] FedInArray = 8'hE0;

  logic started, rose, fell, erase_asked_q, write_asked_q;
  bq_pkg::image_rsp_t image;
  wire unused = ^{image.ready, image.data};

  bq2023_memory dut (.clk_i, .rst_i, .retain_i, .us_tick_i, .addr_i, .read_i, .write_i, .wdata_i,
                     .erase_i, .image_i, .image_o(image));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  flash_byte u_byte (.clk_i, .started_i(started), .address_i(watched_i),
                     .value_i(dut.u_flash.u_array.bytes_q[watched_i]),
                     .loading_i(image_i.valid && image_i.write && image_i.addr == watched_i),
                     .rose_o(rose), .fell_o(fell));

  wire [7:0] fed = dut.u_flash.u_array.bytes_q[FedInArray];
  wire [2:0] page = watched_i[7:5];
  wire in_a_page = watched_i < FedInArray;
  wire locked = in_a_page && !fed[page];
  // From 0x120 up, the low byte alone picks a byte of pages 1 to 6.
  wire addressed = in_a_page ? addr_i[7:0] == watched_i && (addr_i < 16'h0100 || page != '0)
                             : addr_i == 16'h0101 && watched_i == FedInArray;

  // What the host last asked for while the flash was free.
  always @(posedge clk_i) if (dut.ready) begin
    erase_asked_q <= erase_i && in_a_page && addr_i == {8'h00, page, 5'd0};
    write_asked_q <= write_i && addressed;
  end

  always @(posedge clk_i) if (started) begin
    if (image_i.valid && image_i.write) images_load_in_reset : assume (rst_i);

    if (rose) rises_only_in_an_erase : assert (erase_asked_q);
    if (fell) falls_only_in_a_write : assert (write_asked_q);
    if (rose) fed_is_never_erased : assert (in_a_page);
    if (rose || fell) locked_page_never_changes : assert (!$past(locked));
    if (rose || fell) every_change_is_announced : assert ($past(image.changed));

    programs : cover (fell);
    erases : cover (rose);
    refuses_a_locked_write : cover (locked && write_i && addressed && dut.ready);
    refuses_a_locked_erase : cover (locked && $past(erase_i) && erase_asked_q);
  end

  // Helper invariants.
  wire [7:0] reached = dut.u_flash.addr_o;
  wire altering = !dut.ready && dut.u_flash.op_q != bq_pkg::FlashReadPage;

  always @(posedge clk_i) if (started) begin
    copy_unlocks_nothing : assert ((dut.fed_q & ~fed[6:0]) == '0);
    if (altering) begin
      if (reached < FedInArray) page_is_unlocked : assert (fed[reached[7:5]]);
      if (dut.u_flash.op_q == bq_pkg::FlashErasePage) begin
        erase_was_asked : assert (reached < FedInArray && (reached[7:5] != page || erase_asked_q));
      end else begin
        write_was_asked : assert (dut.u_flash.op_q == bq_pkg::FlashProgramByte &&
                                  (reached != watched_i || write_asked_q));
      end
    end
  end

endmodule

`resetall
