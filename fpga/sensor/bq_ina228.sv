`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Sets up TI's INA228, and takes each of its conversions once, by its conversion-ready flag.
//
// Its one converter does 50 us of bus voltage, 4120 us of shunt and 50 us of temperature, over and
// over. After any fault it is set up afresh.
module bq_ina228 #(
    parameter logic [6:0] Address = 7'h40,
    parameter int unsigned DividerMilli = 1000  // the bus voltage over mv_o, times 1000
) (
    input  wire                         clk_i,
    input  wire                         rst_i,
    input  wire                         us_tick_i,
    output bq_board_pkg::sensor_state_e state_o,
    output logic signed [24:0]          shunt_o,           // in 0.0125 uV; 0 after a fault
    output logic        [10:0]          quarter_kelvin_o,  // these two only while measuring
    output logic        [16:0]          mv_o,
    output logic                        converted_o,       // pulse: shunt_o is new
    input  wire                         scl_i,
    input  wire                         sda_i,
    output logic                        scl_pull_o,
    output logic                        sda_pull_o
);

  localparam logic [12:0] OverdueUs = 13'd6000;
  localparam logic [11:0] DeviceId = 12'h228;
  localparam int unsigned LatchBit = 15;  // ALATCH: reading DIAG_ALRT clears its flags
  localparam int unsigned ReadyBit = 1;  // CNVRF
  localparam logic [17:0] ShuntFactor = 18'd25;  // a step is 312.5 nV
  // A step is 195.3125 uV, or 204,800 / 2^20 mV.
  localparam logic [17:0] BusFactor = 18'((204_800_000 + DividerMilli / 2) / DividerMilli);
  localparam logic [10:0] ZeroCelsius = 11'(4 * 273);

  typedef enum logic [3:0] {
    Identify,
    SetRange,
    SetLatch,
    SetMode,
    Poll,
    ReadShunt,
    ReadBus,
    ReadTemperature,
    Rest  // after a fault
  } step_e;

  step_e step_q, step_d, last_q;
  logic [41:0] value_q, addend;  // a register times its factor, built up as the bits arrive
  logic [17:0] factor;
  logic [15:0] wdata;
  logic [12:0] timer_q;
  logic [7:0] register;
  logic write, answered, shift, bit_in, done, missing, stuck, first_bit_q, is_signed;
  logic overdue, ready, stranger, was_reset, late, fault;

  always_comb begin
    {write, wdata, factor} = {1'b0, 16'h0000, 18'd1};
    case (step_q)
      Identify: register = 8'h3F;
      SetRange: {register, write} = {8'h00, 1'b1};  // 163.84 mV
      SetLatch: {register, write, wdata} = {8'h0B, 1'b1, 16'(1 << LatchBit)};
      SetMode: {register, write, wdata} = {8'h01, 1'b1, 16'hF1C0};
      ReadShunt: {register, factor} = {8'h04, ShuntFactor};
      ReadBus: {register, factor} = {8'h05, BusFactor};
      ReadTemperature: register = 8'h06;
      default: register = 8'h0B;
    endcase
  end

  assign is_signed = step_q == ReadShunt || step_q == ReadTemperature;
  assign addend = !bit_in ? '0 : first_bit_q && is_signed ? -(42'(factor)) : 42'(factor);

  assign overdue = timer_q == OverdueUs;
  assign ready = done && step_q == Poll && value_q[ReadyBit];
  assign late = done && step_q == Poll && !value_q[ReadyBit] && overdue;
  assign was_reset = done && step_q == Poll && !value_q[LatchBit];
  assign stranger = done && step_q == Identify && value_q[15:4] != DeviceId;
  assign fault = missing || stuck || late || was_reset || stranger;
  assign converted_o = answered && last_q == ReadShunt;

  always_comb begin
    step_d = step_q;
    case (step_q)
      Identify: if (done) step_d = SetRange;
      SetRange: if (done) step_d = SetLatch;
      SetLatch: if (done) step_d = SetMode;
      SetMode, ReadTemperature: if (done) step_d = Poll;
      Poll: if (ready) step_d = ReadShunt;
      ReadShunt: if (done) step_d = ReadBus;
      ReadBus: if (done) step_d = ReadTemperature;
      default: if (overdue) step_d = Identify;
    endcase
    if (fault) step_d = Rest;
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) step_q <= Identify;
    else step_q <= step_d;

    if (step_q == Identify || step_q == SetMode || ready) timer_q <= '0;
    else if (us_tick_i && !overdue) timer_q <= timer_q + 1'b1;

    if (answered) {value_q, first_bit_q} <= {42'd0, 1'b1};
    else if (shift) {value_q, first_bit_q} <= {(value_q << 1) + addend, 1'b0};
  end

  // A device that is unplugged in the middle of a value seems to send ones. So a value counts only
  // once the device has answered again.
  always_ff @(posedge clk_i) begin
    if (rst_i || fault) begin
      last_q  <= Rest;
      shunt_o <= '0;
      if (rst_i || was_reset) state_o <= bq_board_pkg::SensorStarting;
      else if (missing) state_o <= bq_board_pkg::SensorMissing;
      else if (stranger) state_o <= bq_board_pkg::SensorUnknown;
      else state_o <= bq_board_pkg::SensorHung;
    end else begin
      if (done) last_q <= step_q;
      if (converted_o) shunt_o <= value_q[4+:25];
      if (answered && last_q == ReadBus) mv_o <= value_q[24+:17];
      if (answered && last_q == ReadTemperature) begin
        quarter_kelvin_o <= value_q[5+:11] + ZeroCelsius;  // a step is 1/128 K
        state_o <= bq_board_pkg::SensorMeasuring;
      end
    end
  end

  bq_i2c_register #(.Address(Address)) u_i2c (
      .clk_i,
      .rst_i,
      .us_tick_i,
      .run_i(step_q != Rest),
      .register_i(register),
      .write_i(write),
      .wdata_i(wdata),
      .wide_i(step_q == ReadShunt || step_q == ReadBus),
      .answered_o(answered),
      .shift_o(shift),
      .bit_o(bit_in),
      .done_o(done),
      .missing_o(missing),
      .stuck_o(stuck),
      .scl_i,
      .sda_i,
      .scl_pull_o,
      .sda_pull_o
  );

endmodule

`resetall
