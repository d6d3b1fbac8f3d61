`default_nettype none

// Time warp is sound for the bq2023: a clock that the scheduler leaves out would change nothing,
// and neither would one that it keeps from a block.
module bq2023_warp (
    input wire                     clk_i,
    input wire                     rst_i,
    input wire                     us_tick_i,
    input wire                     gauge_tick_i,
    input wire                     dq_i,
    input wire                     retain_i,
    input wire                     pdet_i,
    input wire [55:0]              id_i,
    input wire [10:0]              quarter_kelvin_i,
    input wire bq_pkg::sense_t     sense_i,
    input wire bq_pkg::offset_t    offset_i,
    input wire bq_pkg::image_req_t image_i,
    input wire [7:0]               watched_i  // any word of each memory
);

  logic need_clock, need_us, skipped, still;
  wire [63:0] sampled = 64'({sense_i});
  wire [255:0] inputs = 256'({dq_i, retain_i, pdet_i, id_i, quarter_kelvin_i, offset_i, image_i});

  bq2023_die dut (.clk_i, .rst_i, .us_tick_i, .gauge_tick_i, .dq_i, .retain_i, .pdet_i, .id_i,
                  .quarter_kelvin_i, .sense_i, .offset_i, .image_i, .need_clock_o(need_clock),
                  .need_us_o(need_us));
  warp_rules u_warp (.clk_i, .rst_i, .us_tick_i, .gauge_tick_i, .inputs_i(inputs),
                     .image_valid_i(image_i.valid), .need_clock_i(need_clock), .need_us_i(need_us),
                     .sampled_i(sampled), .skipped_o(skipped), .still_o(still));

  always @(posedge clk_i) begin
    if (still) watches_one_word : assume ($stable(watched_i));
    `include "state_holds.svh"  // written from the design: every register and memory
  end

endmodule

`resetall
