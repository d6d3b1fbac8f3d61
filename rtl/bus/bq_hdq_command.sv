`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// HDQ transfers: a command byte (address, then the write bit), then a data byte either way.
// Every byte travels least significant bit first.
module bq_hdq_command (
    input  wire        clk_i,
    input  wire        rst_i,
    // The link; see bq_hdq_link.
    input  wire        break_i,
    input  wire        rx_valid_i,
    input  wire        rx_bit_i,
    output logic       tx_valid_o,
    output logic       tx_bit_o,
    input  wire        tx_pulling_i,
    input  wire        tx_done_i,
    // The registers; see bq_hdq_slave.
    output logic [6:0] addr_o,
    output logic       write_o,
    output logic [7:0] wdata_o,
    output logic       read_o,
    input  wire  [7:0] rdata_i,
    output logic       need_clock_o
);

  typedef enum logic [2:0] {
    Command,  // receiving the command byte
    Receive,  // receiving the data of a write
    Write,    // one clock: the register takes it
    Await,    // a read samples its register as late as it can, when the first bit starts
    Load,     // one clock: the register's value arrives
    Send      // sending it
  } state_e;

  state_e state_q, state_d;
  logic [7:0] shift_q;
  logic [2:0] bit_count_q;
  logic bit_done, byte_done;

  assign bit_done  = rx_valid_i || tx_done_i;
  assign byte_done = bit_done && bit_count_q == 3'd7;

  always_comb begin
    state_d = state_q;
    case (state_q)
      Command: begin
        if (byte_done && rx_bit_i) state_d = Receive;
        else if (byte_done) state_d = Await;
      end
      Receive: if (byte_done) state_d = Write;
      Await: if (tx_pulling_i) state_d = Load;
      Load: state_d = Send;
      Send: if (byte_done) state_d = Command;
      default: state_d = Command;
    endcase
    if (break_i) state_d = Command;
  end

  assign tx_valid_o = state_q == Await || state_q == Load || state_q == Send;
  assign tx_bit_o = shift_q[0];
  assign write_o = state_q == Write;
  assign wdata_o = shift_q;
  assign read_o = state_q == Await && tx_pulling_i;
  assign need_clock_o = state_d != state_q || (break_i && bit_count_q != '0);

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= Command;
      shift_q <= '0;
      bit_count_q <= '0;
      addr_o <= '0;
    end else begin
      state_q <= state_d;
      if (state_q == Load) shift_q <= rdata_i;
      else if (bit_done) shift_q <= {rx_bit_i, shift_q[7:1]};
      if (break_i) bit_count_q <= '0;
      else if (bit_done) bit_count_q <= bit_count_q + 1'b1;
      if (state_q == Command && byte_done) addr_o <= shift_q[7:1];
    end
  end

endmodule

`resetall
