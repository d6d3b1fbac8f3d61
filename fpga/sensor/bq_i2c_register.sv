`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Writes or reads one register of an I2C device, at 200 kHz, as the only controller on the bus.
//
//   phase_q   0           1            2           3     4
//             SCL falls   SDA is set   SCL rises         both are read; a start or stop moves SDA
//
// A start begins with a clock like any other bit. So a device that was left holding SDA low in the
// middle of a byte is moved on by each attempt, until it lets go.
module bq_i2c_register #(
    parameter logic [6:0] Address = 7'h40
) (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         us_tick_i,
    input  wire         run_i,       // level: hold it and the next four until one of the endings
    input  wire  [ 7:0] register_i,
    input  wire         write_i,
    input  wire  [15:0] wdata_i,
    input  wire         wide_i,      // read three bytes, not two
    output logic        answered_o,  // pulse: the device has agreed to be read
    output logic        shift_o,     // pulse: bit_o is the next bit, from the top
    output logic        bit_o,
    output logic        done_o,      // pulse, as are the other two endings
    output logic        missing_o,   // no acknowledgement
    output logic        stuck_o,     // a line is held low
    input  wire         scl_i,       // asynchronous
    input  wire         sda_i,       // likewise
    output logic        scl_pull_o,
    output logic        sda_pull_o
);

  typedef enum logic [2:0] {
    Idle,
    Start,
    AddressToWrite,
    Pointer,
    Restart,
    AddressToRead,
    Data,
    Stop
  } state_e;

  state_e state_q, state_d;
  logic [7:0] sent_byte;
  logic [3:0] bit_q;
  logic [2:0] phase_q;
  logic [1:0] byte_q, meta_q;
  logic scl, sample, starting, in_byte, in_ack, reading, last_byte, level, ours, refused;
  logic refused_q, expect_high_q;

  assign sample = us_tick_i && phase_q == 3'd4;
  assign starting = state_q == Start || state_q == Restart;
  assign in_byte = !starting && state_q != Stop;
  assign in_ack = bit_q[3];
  assign reading = state_q == Data && !write_i;
  assign last_byte = byte_q == (wide_i ? 2'd2 : 2'd1);
  assign ours = !in_byte || reading == in_ack;  // the device leaves SDA alone in this bit

  assign sent_byte = state_q == Pointer ? register_i
                   : state_q != Data ? {Address, state_q == AddressToRead}
                   : byte_q[0] ? wdata_i[7:0] : wdata_i[15:8];

  assign level = !in_byte ? starting : !ours || (reading ? last_byte : sent_byte[~bit_q[2:0]]);
  assign refused = in_ack && !reading && bit_o;

  assign stuck_o = sample && (!scl || (expect_high_q && !bit_o));
  assign answered_o = sample && state_q == AddressToRead && in_ack && !refused && scl;
  assign shift_o = sample && reading && !in_ack;
  assign done_o = sample && state_q == Stop && scl && !refused_q;
  assign missing_o = sample && state_q == Stop && scl && refused_q;

  always_comb begin
    state_d = state_q;
    case (state_q)
      Start: state_d = AddressToWrite;
      AddressToWrite: if (in_ack) state_d = Pointer;
      Pointer: begin
        if (in_ack && write_i) state_d = Data;
        else if (in_ack) state_d = Restart;
      end
      Restart: state_d = AddressToRead;
      AddressToRead: if (in_ack) state_d = Data;
      Data: if (in_ack && last_byte) state_d = Stop;
      default: state_d = Idle;  // after Stop
    endcase
    if (refused) state_d = Stop;
  end

  always_ff @(posedge clk_i) begin
    {scl, bit_o, meta_q} <= {meta_q, bq_pkg::resolved(scl_i), bq_pkg::resolved(sda_i)};
    expect_high_q <= ours && level;

    if (rst_i || stuck_o || state_q == Idle) begin
      if (run_i && !rst_i && !stuck_o) state_q <= Start;
      else state_q <= Idle;
      {phase_q, bit_q, byte_q, refused_q, scl_pull_o, sda_pull_o} <= '0;
    end else if (sample) begin
      state_q <= state_d;
      phase_q <= '0;
      bit_q <= in_byte && !in_ack ? bit_q + 1'b1 : '0;
      if (state_q == Data && in_ack) byte_q <= byte_q + 1'b1;
      if (refused) refused_q <= 1'b1;
      if (!in_byte) sda_pull_o <= starting;
    end else if (us_tick_i) begin
      phase_q <= phase_q + 1'b1;
      scl_pull_o <= phase_q < 3'd2;
      if (phase_q == 3'd1) sda_pull_o <= !level;
    end
  end

`ifdef BQ_CONTRACTS
  request_holds :
  assert property (@(posedge clk_i) disable iff (rst_i)
      state_q != Idle |-> run_i && $stable({register_i, write_i, wdata_i, wide_i}));
`endif

endmodule

`resetall
