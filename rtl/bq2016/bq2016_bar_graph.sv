`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// How many rows of Table 8 the charge reaches, after the temperature translation of Tables 6 and 7.
// NAC is added once for each percent of the translation, and 2 % of LMD taken off whenever it fits.
// Eight additions take one clock, as the simulator pays for each clock of every measurement.
module bq2016_bar_graph (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         start_i,       // pulse; starts again if busy_o
    input  wire  [15:0] nac_i,
    input  wire  [15:0] lmd_i,
    input  wire         nimh_i,
    input  wire  [ 2:0] cold_steps_i,
    output logic [ 4:0] bar_o,         // from bit 0: at least 6, 20, 40, 60 and 80 %
    output logic        valid_o,       // level: there has been a result since rst_i
    output logic        busy_o
);

  function automatic logic [6:0] translation_percent(input logic nimh, input logic [2:0] steps);
    case (steps)
      3'd0: translation_percent = 7'd100;
      3'd1: translation_percent = nimh ? 7'd75 : 7'd100;
      3'd2: translation_percent = nimh ? 7'd40 : 7'd90;
      3'd3: translation_percent = nimh ? 7'd0 : 7'd75;
      default: translation_percent = nimh ? 7'd0 : 7'd50;
    endcase
  endfunction

  function automatic logic starts_row(input logic [6:0] percent);
    case (percent)
      7'd6, 7'd20, 7'd40, 7'd60, 7'd80: starts_row = 1'b1;
      default: starts_row = 1'b0;
    endcase
  endfunction

  logic signed [19:0] excess_q;  // not negative: the charge reaches percent_q
  logic [6:0] additions_q, percent_q;
  logic [4:0] rows_q;
  logic [19:0] added;
  logic reached, eightfold;

  assign reached = !excess_q[19];
  assign eightfold = additions_q >= 7'd8;
  assign added = eightfold ? {1'b0, nac_i, 3'd0} : {4'd0, nac_i};

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      busy_o  <= 1'b0;
      valid_o <= 1'b0;
    end else if (start_i) begin
      busy_o <= 1'b1;
      excess_q <= '0;
      percent_q <= '0;
      rows_q <= '0;
      additions_q <= translation_percent(nimh_i, cold_steps_i);
    end else if (busy_o && (rows_q[4] || (!reached && additions_q == '0))) begin
      busy_o  <= 1'b0;
      valid_o <= 1'b1;
      bar_o   <= rows_q;
    end else if (busy_o) begin
      excess_q <= excess_q + (reached ? ~{3'd0, lmd_i, 1'b0} : added) + 20'(reached);
      if (reached) percent_q <= percent_q + 7'd2;
      else additions_q <= additions_q - (eightfold ? 7'd8 : 7'd1);
      if (reached && starts_row(percent_q)) rows_q <= {rows_q[3:0], 1'b1};
    end
  end

endmodule

`resetall
