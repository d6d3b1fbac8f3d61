`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Shares the flash array's image port between the control port, which comes first, and the store.
module bq_image_arbiter (
    input  wire                     clk_i,
    input  wire                     rst_i,
    input  wire                     powered_i,      // level: the gauge is on
    input  wire bq_pkg::image_req_t control_i,
    input  wire bq_pkg::image_req_t store_i,
    output bq_pkg::image_rsp_t      store_o,
    output bq_pkg::image_req_t      array_o,
    input  wire bq_pkg::image_rsp_t array_i,
    output logic                    part_loaded_o   // level: a load has yet to reach the last byte
);

  logic loading;

  assign loading = control_i.valid && control_i.write;
  assign array_o = control_i.valid ? control_i : store_i;
  assign store_o.ready = array_i.ready && !control_i.valid;
  assign store_o.changed = array_i.changed || loading;
  assign store_o.data = array_i.data;

  // Only while the gauge is off, so that an abandoned load cannot hold up the gauge's own changes.
  always_ff @(posedge clk_i) begin
    if (rst_i || powered_i) part_loaded_o <= 1'b0;
    else if (loading) part_loaded_o <= control_i.addr != '1;
  end

endmodule

`resetall
