`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Types that cross module boundaries.
package bq_pkg;

  // Voltages at the analog boundary are in steps of 0.1 uV.
  typedef logic signed [22:0] sense_t;   // up to 419 mV either way; negative is discharge
  typedef logic signed [15:0] offset_t;  // up to 3.2 mV either way

  localparam int CounterFullScale = 1_000_000;  // the range of the bq2019 and bq2023: 100 mV

  // The sign of a voltage, or the polarity of a pulse. At most one bit is set.
  typedef struct packed {
    logic positive;
    logic negative;
  } sign_t;

  function automatic sense_t clip(input sense_t sense, input sense_t limit);
    clip = sense > limit ? limit : sense < -limit ? -limit : sense;
  endfunction

  // A pin that idles high, as the first flip-flop behind it sees it: a plain wire. A real flip-flop
  // makes 0 or 1 of any voltage, where a simulator's would pass X or Z on to every state machine.
  function automatic logic resolved(input logic pin);
`ifdef SYNTHESIS
    resolved = pin;
`else
    resolved = pin !== 1'b0;
`endif
  endfunction

  // The fewest clocks from one gauge tick to the next. Ticks fall on whole microseconds.
  function automatic int unsigned shortest_tick(input int unsigned hz, input int unsigned speed);
    shortest_tick = 32'(64'd78125 / (64'(speed) * 64'd8) * 64'(hz) / 64'd1_000_000);
  endfunction

  // The flash array's second port, for loading and saving its image. Hold a request until ready.
  typedef struct packed {
    logic       valid;
    logic       write;
    logic [7:0] addr;
    logic [7:0] data;
  } image_req_t;

  typedef struct packed {
    logic       ready;    // a request is taken on this clock
    logic       changed;  // pulse: the gauge itself wrote a byte
    logic [7:0] data;     // valid only on the clock after a read was taken
  } image_rsp_t;

  typedef enum logic [1:0] {
    FlashProgramByte,
    FlashProgramPage,
    FlashErasePage,
    FlashReadPage
  } flash_op_e;

  // The counters of the bq2019 and bq2023.
  typedef struct packed {
    logic [15:0] dcr;
    logic [15:0] ccr;
    logic [15:0] scr;
    logic [15:0] dtc;
    logic [15:0] ctc;
  } counts_t;

endpackage

`resetall
