`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Cleans the bus for the gauge. A pull-up raises the wire slowly, so noise takes it across the
// pin's threshold several times, and each fall would start a bit.
//
//   a rise counts after                0.5 us
//   a fall in the next 16 us           HDQ: not yet, as a host must leave 40 us
//                                      SDQ: after 0.5 us, as a host need only leave 1 us
//   any later fall counts after        FilterClocks
module bq_bus_filter #(
    parameter int unsigned ClkHz = 12_000_000,
    parameter int unsigned FilterClocks = 2,
    parameter bit IsSdq = 1'b0
) (
    input  wire  clk_i,
    input  wire  us_tick_i,
    input  wire  line_i,     // synchronous
    output logic line_o
);

  localparam int unsigned HalfUsClocks = ClkHz / 2_000_000;
  localparam int unsigned SlowClocks = FilterClocks > HalfUsClocks ? FilterClocks : HalfUsClocks;
  localparam int unsigned RunBits = $clog2(SlowClocks);
  localparam int unsigned SettledBit = 4;

  logic [RunBits-1:0] run_q = '0;  // for how long the input has differed from the output
  logic [SettledBit:0] high_us_q = '0;
  logic high_q = 1'b0;
  logic settled, differs, turns;

  assign line_o = high_q;
  assign settled = high_us_q[SettledBit];
  assign differs = line_i != high_q && (IsSdq || line_i || settled);
  assign turns = differs && run_q >= RunBits'((settled ? FilterClocks : SlowClocks) - 1);

  always_ff @(posedge clk_i) begin
    if (turns) high_q <= line_i;

    if (!differs || turns) run_q <= '0;
    else run_q <= run_q + 1'b1;

    if (!high_q || turns) high_us_q <= '0;
    else if (us_tick_i && !settled) high_us_q <= high_us_q + 1'b1;
  end

endmodule

`resetall
