`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Start-up. Unless RBI has kept the registers, it reads VPFC and PROG and sets LMD to PFC.
module bq2016_config (
    input  wire                   clk_i,
    input  wire                   rst_i,
    input  wire                   clear_i,      // with rst_i: the registers are lost
    input  wire  [7:0]            vpfc_i,       // the pins, in 256ths of VCC
    input  wire  [7:0]            prog_i,
    input  wire                   write_pfc_i,  // pulse
    input  wire  [7:0]            wdata_i,
    output logic [7:0]            vpfc_o,       // as latched
    output logic [7:0]            prog_o,
    output logic [7:0]            pfc_o,
    output bq2016_pkg::settings_t settings_o,
    output logic                  load_lmd_o,   // pulse: LMD takes pfc_o
    output logic                  ready_o,      // level, from three clocks after rst_i
    output logic                  need_clock_o
);

  typedef enum logic [1:0] {
    ReadPins,
    Decode,   // the tables give PFC and the settings
    LoadLmd,
    Ready
  } state_e;

  // Table 2, as {PFC / 256, scale, overload at 50 mV}. The upper eight levels are NiMH.
  function automatic logic [10:0] pfc_selection(input logic [3:0] level_less_one);
    case (level_less_one)
      4'd0:  pfc_selection = {8'd120, 2'd0, 1'b1};  // 12.0 mVh
      4'd1:  pfc_selection = {8'd99, 2'd0, 1'b1};  // 9.9
      4'd2:  pfc_selection = {8'd162, 2'd1, 1'b1};  // 8.1
      4'd3:  pfc_selection = {8'd132, 2'd1, 1'b1};  // 6.6
      4'd4:  pfc_selection = {8'd108, 2'd1, 1'b0};  // 5.4
      4'd5:  pfc_selection = {8'd180, 2'd2, 1'b0};  // 4.5
      4'd6:  pfc_selection = {8'd144, 2'd2, 1'b0};  // 3.6
      4'd7:  pfc_selection = {8'd120, 2'd2, 1'b0};  // 3.0
      4'd8:  pfc_selection = {8'd156, 2'd2, 1'b0};  // 3.9
      4'd9:  pfc_selection = {8'd180, 2'd2, 1'b0};  // 4.5
      4'd10: pfc_selection = {8'd108, 2'd1, 1'b0};  // 5.4
      4'd11: pfc_selection = {8'd132, 2'd1, 1'b0};  // 6.6
      4'd12: pfc_selection = {8'd156, 2'd1, 1'b1};  // 7.8
      4'd13: pfc_selection = {8'd186, 2'd1, 1'b1};  // 9.3
      4'd14: pfc_selection = {8'd111, 2'd0, 1'b1};  // 11.1
      default: pfc_selection = {8'd132, 2'd0, 1'b1};  // 13.2
    endcase
  endfunction

  // Table 3 repeats in each half of the range; a third of a half is 42.7 codes.
  localparam logic [6:0] SecondThird = 7'd43;
  localparam logic [6:0] LastThird = 7'd86;

  state_e state_q;
  logic blank_q;  // the registers wait to be initialised

  assign load_lmd_o = state_q == LoadLmd && blank_q;
  assign ready_o = state_q == Ready && !rst_i;
  assign need_clock_o = state_q != Ready;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= ReadPins;
      if (clear_i) blank_q <= 1'b1;
    end else begin
      case (state_q)
        ReadPins: begin
          state_q <= Decode;
          if (blank_q) {vpfc_o, prog_o} <= {vpfc_i, prog_i};
        end
        Decode: begin
          state_q <= LoadLmd;
          if (blank_q) begin
            {pfc_o, settings_o.scale, settings_o.overload_50mv} <= pfc_selection(vpfc_o[7:4]);
            settings_o.nimh <= vpfc_o[7];
            settings_o.external_sensor <= prog_o[7];
            settings_o.trickle_by_mv <= prog_o[6:0] < SecondThird;
            settings_o.trickle_by_rate <= prog_o[6:0] >= SecondThird && prog_o[6:0] < LastThird;
          end
        end
        LoadLmd: begin
          state_q <= Ready;
          blank_q <= 1'b0;
        end
        default: if (write_pfc_i) pfc_o <= wdata_i;  // Ready
      endcase
    end
  end

endmodule

`resetall
