`default_nettype none
`timescale 1ns / 1ns
/* verilator lint_off ZERODLY */  // a computed delay might be 0

// Shows that a simulator runs a chip: from the end of the shortest reset no output is X, even
// after X on the asynchronous inputs, the registers have their power-on values, and a load is
// measured. It prints PASS or stops.
module bq_self_test #(
    parameter int Chip = 2019  // or 2023 or 2016
);

  localparam int ClkHz = 4_000_000;
  localparam int GaugeSpeed = Chip == 2016 ? 250 : 1000;

  bit clk, host_pull, rst = 1'b1;
  logic signed [22:0] sense = '0;
  wire chip_pull;
  wire [11:0] outputs;  // the chip's others
  logic idle = 1'b1;  // the level of each asynchronous input that nothing pulls
  wire dq = idle && !(host_pull || chip_pull);

  initial forever #125 clk = !clk;

  always @(negedge clk) begin
    if (!rst && ^{chip_pull, outputs} === 1'bx) $fatal(1, "X in %b %b", chip_pull, outputs);
  end

  if (Chip == 2019) begin : gen_bq2019
    bq2019 #(.ClkHz(ClkHz), .GaugeSpeed(GaugeSpeed)) u_chip (
        .clk_i(clk), .rst_i(rst), .power_i(1'b1), .dq_i(dq), .dq_pull_o(chip_pull),
        .stat_pull_o(outputs[11]), .disreg_o(outputs[10]), .sense_i(sense), .offset_i(16'sd0),
        .kelvin_i(9'd298), .image_i(18'd0), .image_o(outputs[9:0])
    );
  end else if (Chip == 2023) begin : gen_bq2023
    assign outputs[10] = 1'b0;
    bq2023 #(.ClkHz(ClkHz), .GaugeSpeed(GaugeSpeed)) u_chip (
        .clk_i(clk), .rst_i(rst), .power_i(1'b1), .backup_i(1'b1), .dq_i(dq), .dq_pull_o(chip_pull),
        .pdet_i(idle), .stat_pull_o(outputs[11]), .sense_i(sense), .offset_i(16'sd0),
        .quarter_kelvin_i(11'd1192), .image_i(18'd0), .image_o(outputs[9:0])
    );
  end else if (Chip == 2016) begin : gen_bq2016
    assign outputs[11:7] = '0;
    bq2016 #(.ClkHz(ClkHz), .GaugeSpeed(GaugeSpeed), .Prog(4)) u_chip (
        .clk_i(clk), .rst_i(rst), .power_i(1'b1), .backup_i(1'b1), .dq_i(dq), .dq_pull_o(chip_pull),
        .disp_i(idle), .led_pull_o(outputs[4:0]), .cvon_pull_o(outputs[5]),
        .thon_pull_o(outputs[6]), .sense_i(sense), .offset_i(16'sd0), .kelvin_i(9'd298),
        .sb_mv_i(11'd700), .ts_mv_i(12'd1650)
    );
  end else begin : gen_bad_chip
    Chip_is_unknown u_refused ();  // Icarus 11 has no $error here
  end

  task automatic pulse(input int low_us, input int high_us);
    host_pull = 1'b1;
    #(1000 * low_us) host_pull = 1'b0;
    #(1000 * high_us);
  endtask

  task automatic hdq_read(input logic [7:0] address, output logic [7:0] value);
    for (int i = 0; i < 8; i++) pulse(address[i] ? 40 : 120, address[i] ? 150 : 70);
    for (int i = 0; i < 8; i++) begin
      @(negedge dq) #65_000 value[i] = dq;
    end
    #125_000;
  endtask

  task automatic sdq_read(input logic [15:0] address, output logic [7:0] value);
    logic [47:0] slots;
    slots = {16'hFFFF, address, 8'hF0, 8'hCC};  // Skip ROM, read; the CRC and the byte come back
    pulse(480, 300);
    for (int i = 0; i < 48; i++) begin
      pulse(slots[i] ? 6 : 60, slots[i] ? 7 : 1);
      value = {dq, value[7:1]};
      if (slots[i]) #48_000;
    end
  endtask

  task automatic check(input string name, input logic [15:0] address, input logic [7:0] expected);
    logic [7:0] value;
    if (Chip == 2023) sdq_read(address, value);
    else hdq_read(address[7:0], value);
    if (value !== expected) $fatal(1, "%s is 0x%h, not 0x%h", name, value, expected);
  endtask

  task automatic load(input logic signed [22:0] tenths_of_uv, input int gauge_ms);
    #100_000 sense = tenths_of_uv;
    #(1_000_000 / GaugeSpeed * gauge_ms) sense = '0;
  endtask

  initial #100_000_000 $fatal(1, "no answer");

  initial begin
    #500 rst = 1'b0;  // two clocks
`ifndef VERILATOR
    #10_000 idle = 1'bx;
    #1_000 idle = 1'b1;
`endif
    if (Chip == 2016) begin
      load(2_000_000, 2600);  // 144 uVh at an efficiency of 80 to 95 %, in steps of 50
      check("NAC", 'h03, 8'd2);
      load(-2_000_000, 1000);  // 56 uVh
      check("NAC", 'h03, 8'd1);
      check("LMD", 'h05, 8'd108);  // Table 2, level 5
      check("TEMP", 'h02, 8'd25);  // the thermistor equals its bias resistor
    end else begin
      load(-976_800, 1200);  // 10.7 counts of 3.0525 uVh
      check("DCRL", Chip == 2019 ? 'h6D : 'h10E, 8'd10);
      check("CLR", Chip == 2019 ? 'h63 : 'h104, 8'h60);
      check("blank flash", 'h20, 8'hFF);
    end
    $display("PASS bq%0d", Chip);
    $finish;
  end

endmodule

/* verilator lint_on ZERODLY */
`resetall
