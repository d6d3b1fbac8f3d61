`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// NAC and LMD. Whatever the inputs do, 0 <= NAC <= LMD holds on every clock after a reset.
// For NAC, an input wins over those listed after it.
module bq2016_capacity (
    input  wire         clk_i,
    input  wire         rst_i,
    input  wire         drain_i,    // pulse: NAC becomes 0
    input  wire         set_lmd_i,  // pulse: LMD becomes value_i, and takes NAC down with it
    input  wire         set_nac_i,  // pulse: NAC becomes value_i, or LMD if that is less
    input  wire  [15:0] value_i,
    input  wire         down_i,     // pulse: one count
    input  wire         up_i,
    output logic [15:0] nac_o,
    output logic [15:0] lmd_o,
    output logic        empty_o,
    output logic        full_o
);

  logic [15:0] ceiling;

  assign ceiling = set_lmd_i ? nac_o : lmd_o;
  assign empty_o = nac_o == '0;
  assign full_o  = nac_o == lmd_o;

  always_ff @(posedge clk_i) begin
    if (rst_i) lmd_o <= '0;
    else if (set_lmd_i) lmd_o <= value_i;

    if (rst_i || drain_i) nac_o <= '0;
    else if (set_lmd_i || set_nac_i) nac_o <= value_i < ceiling ? value_i : ceiling;
    else if (down_i ? !empty_o : up_i && !full_o) nac_o <= nac_o + (down_i ? '1 : 16'd1);
  end

endmodule

`resetall
