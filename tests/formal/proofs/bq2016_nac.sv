`default_nettype none

// NAC never counts above LMD or below 0, whatever the rest of the bq2016 asks of it, and between
// those two it takes every count.
module bq2016_nac (
    input wire        clk_i,
    input wire        rst_i,
    input wire        drain_i,
    input wire        set_lmd_i,
    input wire        set_nac_i,
    input wire [15:0] value_i,
    input wire        down_i,
    input wire        up_i
);

  logic started, counting_q;
  logic [15:0] nac, lmd;
  int wanted_q;  // wide enough to go below 0 and above 0xFFFF

  bq2016_capacity dut (.clk_i, .rst_i, .drain_i, .set_lmd_i, .set_nac_i, .value_i, .down_i, .up_i,
                       .nac_o(nac), .lmd_o(lmd));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));

  wire signed [31:0] limit = 32'(lmd);

  always @(posedge clk_i) begin
    counting_q <= !(rst_i || drain_i || set_lmd_i || set_nac_i);
    wanted_q <= 32'(nac) + (down_i ? -1 : 32'(up_i));
  end

  always @(posedge clk_i) if (started) begin
    never_above_lmd : assert (nac <= lmd);
    if (counting_q) begin
      if (wanted_q < 0) stops_at_zero : assert (nac == '0);
      if (wanted_q > limit) stops_at_lmd : assert (nac == lmd);
      if (wanted_q >= 0 && wanted_q <= limit) takes_every_count : assert (32'(nac) == wanted_q);
    end

    pushed_below_zero : cover (counting_q && wanted_q < 0 && lmd != '0);
    pushed_above_lmd : cover (counting_q && wanted_q > limit && lmd != '0);
    counts : cover (counting_q && !$stable(nac));
    lmd_falls_below_nac : cover (set_lmd_i && value_i < nac);
  end

endmodule

`resetall
