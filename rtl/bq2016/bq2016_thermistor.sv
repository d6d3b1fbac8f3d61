`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The temperature of a Semitec 103AT between TS and ground, biased through BiasOhms from BiasMv.
// It walks up the curve from -40 C, a degree a clock, until it meets the voltage or 100 C.
module bq2016_thermistor #(
    parameter int unsigned BiasOhms = 10_000,
    parameter int unsigned BiasMv   = 3300
) (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         start_i,   // pulse
    input  wire  [11:0] ts_mv_i,   // steady while busy_o
    output logic [ 8:0] kelvin_o,  // valid once busy_o has fallen
    output logic        busy_o
);

  localparam logic [8:0] ColdestKelvin = 9'd233;
  localparam int Decades = 14;

  // The maker's table, in ohms, every 10 C from -50 C to 110 C.
  function automatic logic [63:0] ohms(input int point);
    case (point)
      0: ohms = 329_500;
      1: ohms = 188_500;
      2: ohms = 111_300;
      3: ohms = 67_770;
      4: ohms = 42_470;
      5: ohms = 27_280;
      6: ohms = 17_960;
      7: ohms = 12_090;
      8: ohms = 8313;
      9: ohms = 5827;
      10: ohms = 4160;
      11: ohms = 3020;
      12: ohms = 2228;
      13: ohms = 1668;
      14: ohms = 1266;
      15: ohms = 973;
      default: ohms = 758;
    endcase
  endfunction

  // Voltages are in sixteenths of a millivolt.
  function automatic logic [31:0] voltage(input int point);
    voltage = 32'(64'd16 * 64'(BiasMv) * ohms(point) / (ohms(point) + 64'(BiasOhms)));
  endfunction

  // Half a degree into a decade, where the reading rounds up.
  function automatic logic [31:0] knee(input int decade);
    knee = voltage(decade + 1) - (voltage(decade) - voltage(decade + 2)) / 40;
  endfunction

  localparam logic [15:0] FirstKnee = 16'(knee(0));

  logic [255:0] slopes;  // the fall for each degree of each decade, sixteen bits apiece

  for (genvar i = 0; i < 16; i++) begin : gen_slopes
    localparam logic [15:0] Slope = i < Decades ? 16'((knee(i) - knee(i + 1) + 5) / 10) : '0;
    assign slopes[16*i+:16] = Slope;
  end

  logic [15:0] curve_q;  // below this voltage it is warmer than kelvin_o
  logic [3:0] decade_q;
  logic walk, next_decade;

  assign walk = busy_o && ts_mv_i < curve_q[15:4] && decade_q != 4'(Decades);

  bq_divider #(.Ratio(10)) u_degrees (
      .clk_i,
      .clear_i(start_i),
      .pulse_i(walk),
      .pulse_o(next_decade)
  );

  always_ff @(posedge clk_i) begin
    busy_o <= !rst_i && (start_i || walk);
    if (start_i) begin
      curve_q  <= FirstKnee;
      decade_q <= '0;
      kelvin_o <= ColdestKelvin;
    end else if (walk) begin
      curve_q  <= curve_q - slopes[16*decade_q+:16];
      kelvin_o <= kelvin_o + 1'b1;
      if (next_decade) decade_q <= decade_q + 1'b1;
    end
  end

`ifdef BQ_CONTRACTS
  voltage_holds :
  assert property (@(posedge clk_i) disable iff (rst_i) busy_o |-> $stable(ts_mv_i));
`endif

endmodule

`resetall
