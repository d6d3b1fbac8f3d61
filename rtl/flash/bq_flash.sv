`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Flash in 32-byte pages: programming only clears bits, and only an erase sets them.
// The array is block RAM and survives reset. A page operation works upward a byte at a time, so
// losing power leaves it part done.
//
// The array has one port. The host's reads come first, then the operation, then the image port.
module bq_flash #(
    parameter int unsigned ProgramUs = 90,  // one byte
    parameter int unsigned PageUs = 1520,  // erasing or programming a page
    parameter InitFile = ""  // $readmemh text; blank where it is silent
) (
    input  wire                     clk_i,
    input  wire                     rst_i,
    input  wire                     us_tick_i,
    input  wire                     read_i,        // pulse: rdata_o is valid on the next clock
    input  wire  [7:0]              read_addr_i,
    output logic [7:0]              rdata_o,
    output logic                    ready_o,       // level: no operation is running
    input  wire                     start_i,       // ignored unless ready_o
    input  wire bq_pkg::flash_op_e  op_i,
    input  wire  [7:0]              start_addr_i,  // the byte, or the first byte of the page
    output logic [7:0]              addr_o,        // the byte that the operation has reached
    output logic                    fetch_o,       // pulse: data_i is taken on the next clock
    input  wire  [7:0]              data_i,        // what to program at addr_o
    output logic                    byte_done_o,   // pulse: addr_o now holds byte_o
    output logic [7:0]              byte_o,
    input  wire bq_pkg::image_req_t image_i,       // works during reset too
    output bq_pkg::image_rsp_t      image_o,
    output logic                    need_clock_o,
    output logic                    need_us_o
);

  localparam int unsigned PageByteUs = 45;
  localparam int unsigned PageSetupUs = PageUs - 32 * PageByteUs;

  typedef enum logic [2:0] {
    Ready,
    Setup,   // a page operation's fixed time
    Fetch,   // one clock: read the old value
    Commit,  // one clock: write the new one
    Settle   // the byte's share of the operation time
  } state_e;

  state_e state_q, state_d;
  bq_pkg::flash_op_e op_q;
  logic [7:0] timer_q;  // microseconds in this state
  logic [7:0] settle_us;
  logic last_byte, altering, image_access;

  assign last_byte = op_q == bq_pkg::FlashProgramByte || addr_o[4:0] == '1;

  always_comb begin
    case (op_q)
      bq_pkg::FlashProgramByte: {settle_us, byte_o} = {8'(ProgramUs), rdata_o & data_i};
      bq_pkg::FlashProgramPage: {settle_us, byte_o} = {8'(PageByteUs), rdata_o & data_i};
      bq_pkg::FlashErasePage:   {settle_us, byte_o} = {8'(PageByteUs), 8'hFF};
      default:                  {settle_us, byte_o} = {8'd0, rdata_o};  // FlashReadPage
    endcase
  end

  always_comb begin
    state_d = state_q;
    case (state_q)
      Setup: if (timer_q == 8'(PageSetupUs)) state_d = Fetch;
      Fetch: if (!read_i) state_d = Commit;
      Commit: begin
        if (read_i) state_d = Fetch;  // the host's read displaces the old value
        else state_d = Settle;
      end
      Settle: begin
        if (timer_q == settle_us && last_byte) state_d = Ready;
        else if (timer_q == settle_us) state_d = Fetch;
      end
      default: begin
        if (start_i && (op_i == bq_pkg::FlashProgramPage || op_i == bq_pkg::FlashErasePage))
          state_d = Setup;
        else if (start_i) state_d = Fetch;
      end
    endcase
  end

  assign ready_o = state_q == Ready;
  assign fetch_o = state_q == Fetch && !read_i;
  assign byte_done_o = state_q == Commit && !read_i;
  assign altering = byte_done_o && op_q != bq_pkg::FlashReadPage && !rst_i;
  assign need_clock_o = state_d != state_q;
  assign need_us_o = state_q == Setup || state_q == Settle;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Ready;
      op_q <= bq_pkg::FlashReadPage;
      addr_o <= '0;
      timer_q <= '0;
    end else begin
      state_q <= state_d;
      if (ready_o && start_i) begin
        op_q   <= op_i;
        addr_o <= start_addr_i;
      end else if (state_q == Settle && state_d == Fetch) begin
        addr_o[4:0] <= addr_o[4:0] + 1'b1;
      end
      if (state_q == Ready && start_i || state_q == Commit) timer_q <= '0;
      else if (us_tick_i && need_us_o) timer_q <= timer_q + 1'b1;
    end
  end

  assign image_access = !read_i && state_q != Fetch && state_q != Commit;
  assign image_o = {image_access, altering, rdata_o};

  bq_ram #(.AddrBits(8), .Fill(8'hFF), .InitFile(InitFile)) u_array (
      .clk_i,
      .enable_i(image_access ? image_i.valid : 1'b1),
      .write_i (image_access ? image_i.write : altering),
      .addr_i  (image_access ? image_i.addr : read_i ? read_addr_i : addr_o),
      .wdata_i (image_access ? image_i.data : byte_o),
      .rdata_o
  );

`ifdef BQ_CONTRACTS
  image_request_holds :
  assert property (@(posedge clk_i) disable iff (rst_i)
      image_i.valid && !image_o.ready |=> $stable(image_i));
`endif

endmodule

`resetall
