`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Brings a line that idles high into the clock domain, and drops glitches.
module bq_line_sync #(
    parameter int unsigned FilterClocks = 2  // a level counts once it has lasted this long
) (
    input  wire  clk_i,
    input  wire  rst_i,
    input  wire  line_i,       // asynchronous
    output logic level_o,      // line_i, FilterClocks + 1 clocks late
    output logic edge_o,       // pulse on the first clock of a new level_o
    output logic need_clock_o
);

  if (FilterClocks == 0) begin : gen_bad_filter
    $error("FilterClocks must be at least 1");
    FilterClocks_is_zero u_refused ();
  end

  logic [FilterClocks:0] samples_q;  // bit 0 may be metastable: only bit 1 reads it
  logic level_q;

  assign edge_o = samples_q[FilterClocks:1] == {FilterClocks{!level_q}};
  assign level_o = level_q ^ edge_o;
  assign need_clock_o = samples_q != {(FilterClocks + 1) {level_q}};

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      samples_q <= '1;
      level_q   <= 1'b1;
    end else begin
      samples_q <= {samples_q[FilterClocks-1:0], bq_pkg::resolved(line_i)};
      level_q   <= level_o;
    end
  end

endmodule

`resetall
