`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The blocks of the control protocol; see docs/internals/control-protocol.md.
package bq_board_pkg;

  localparam logic [7:0] ProtocolVersion = 8'd1;

  // What a board has to know of a chip: whether there is such a chip, has it flash, is its bus SDQ,
  // its response time in us, and its range in 0.1 uV. Its die is wired up in bq_board_gauge.
  function automatic logic [43:0] chip_row(input int unsigned chip);
    case (chip)
      2016: chip_row = {3'b100, 9'd320, 32'd2_500_000};
      2019: chip_row = {3'b110, 9'd300, 32'(bq_pkg::CounterFullScale)};
      2023: chip_row = {3'b111, 9'd300, 32'(bq_pkg::CounterFullScale)};
      default: chip_row = '0;
    endcase
  endfunction

  function automatic logic is_chip(input int unsigned chip);
    is_chip = 1'(chip_row(chip) >> 43);
  endfunction

  function automatic logic has_flash(input int unsigned chip);
    has_flash = 1'(chip_row(chip) >> 42);
  endfunction

  function automatic logic is_sdq(input int unsigned chip);
    is_sdq = 1'(chip_row(chip) >> 41);
  endfunction

  function automatic int unsigned response_us(input int unsigned chip);
    response_us = 32'(9'(chip_row(chip) >> 32));
  endfunction

  function automatic int full_scale(input int unsigned chip);
    full_scale = 32'(chip_row(chip));
  endfunction

  // Blocks 0 to 15 are the gauge's flash array.
  localparam logic [4:0] BlockInfo = 5'd16;
  localparam logic [4:0] BlockSettings = 5'd17;
  localparam logic [4:0] BlockSensor = 5'd18;
  localparam logic [4:0] BlockTraceState = 5'd19;
  localparam logic [4:0] BlockTraceWindow = 5'd20;  // and the next three
  localparam logic [4:0] BlockId = 5'd24;

  // The index ahead of a block's first byte. A copy that is taken only then stands still while the
  // block is read, but for its last byte.
  localparam logic [3:0] BetweenBlocks = 4'd15;

  // One byte of a block. Hold a request until it is taken, and its address for one clock more.
  typedef struct packed {
    logic       valid;
    logic       write;
    logic [4:0] block;
    logic [3:0] index;
    logic [7:0] data;
  } block_req_t;

  // The settings block, last byte first.
  typedef struct packed {
    logic [7:0]  prog;
    logic [7:0]  vpfc;
    logic [15:0] ts_mv;
    logic [15:0] sb_mv;
    logic [15:0] speed;
    logic [15:0] quarter_kelvin;
    logic [15:0] offset;
    logic        reserved_flag;
    logic        measure_sb;
    logic        measure_temperature;
    logic        measure_sense;
    logic        disp;
    logic        pdet;
    logic        backup;
    logic        power;
    logic [23:0] sense;
  } settings_t;

  // Powered, in true time, at 0 V and 25 C, with PDET and DISP high. A bq2016 has 700 mV on SB,
  // its thermistor at 25 C, VPFC at level 5 and PROG at level 1.
  localparam logic [127:0] DefaultSettings = {
    8'd21, 8'd72, 16'd1650, 16'd700, 16'd1, 16'(4 * 298), 16'd0, 8'b0000_1101, 24'd0
  };

  // The state of the flash store, as the info block reports it.
  typedef struct packed {
    logic silent;    // the SPI flash does not answer, which is why it has failed
    logic failed;    // saving has stopped
    logic unsaved;   // the array differs from the newest record
    logic restored;  // the array came from a record at power-up
    logic present;
  } store_status_t;

  // Bytes 2 to 8 of the info block, last byte first.
  typedef struct packed {
    logic [3:0]  reserved_flags;
    logic        has_id;
    logic        has_sensor;
    logic        has_trace;
    logic        store_silent;
    logic [31:0] gauge_ticks;
    logic [7:0]  leds_lit;
    logic        reserved_flag;
    logic        has_clock;
    logic        stat_high;
    logic        bus_high;
    logic [3:0]  store;           // the rest of store_status_t
  } status_t;

  typedef enum logic [2:0] {
    SensorUnused,
    SensorStarting,
    SensorMeasuring,
    SensorMissing,
    SensorHung,
    SensorUnknown  // some other device answers
  } sensor_state_e;

  // An edge of the bus.
  typedef struct packed {
    logic [7:0]  pulled_us;  // a fall: 1 if by the gauge; a rise: 1 + when it let go, or 0
    logic        high;
    logic        after_gap;  // edges before this one were dropped
    logic [1:0]  scale;
    logic [19:0] delay;      // since the entry before, in 256^scale clocks
  } trace_entry_t;

endpackage

`resetall
