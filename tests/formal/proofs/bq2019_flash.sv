`default_nettype none

// A bit of the bq2019's flash rises only while its page is being erased, and falls only while its
// byte or page is being programmed. Either needs the command's code written to FCMD.
module bq2019_flash (
    input wire                     clk_i,
    input wire                     rst_i,
    input wire                     us_tick_i,
    input wire [6:0]               addr_i,
    input wire                     write_i,
    input wire [7:0]               wdata_i,
    input wire                     read_i,
    input wire [1:0]               erratum_i,
    input wire bq_pkg::image_req_t image_i,
    input wire [7:0]               watched_i  // any byte of the array
);

  logic started, rose, fell;
  logic [7:0] fcmd, fpa, target_q;
  bq_pkg::image_rsp_t image;
  wire unused = ^{image.ready, image.data};

  bq2019_memory dut (.clk_i, .rst_i, .us_tick_i, .addr_i, .write_i, .wdata_i, .read_i, .image_i,
                     .erratum_i, .fcmd_o(fcmd), .fpa_o(fpa), .image_o(image));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));
  flash_byte u_byte (.clk_i, .started_i(started), .address_i(watched_i),
                     .value_i(dut.u_flash.u_array.bytes_q[watched_i]),
                     .loading_i(image_i.valid && image_i.write && image_i.addr == watched_i),
                     .rose_o(rose), .fell_o(fell));

  wire commanded = write_i && addr_i == 7'h62;
  wire erasing = fcmd == 8'h40 + 8'(watched_i[7:5]) && fcmd <= 8'h43;
  wire programming = fcmd == 8'h0F ? watched_i == target_q : fcmd == 8'h45 && watched_i < 8'h20;

  always @(posedge clk_i) if (fcmd == '0) target_q <= fpa;

  always @(posedge clk_i) if (started) begin
    if (rose) rises_only_in_an_erase : assert ($past(erasing));
    if (fell) falls_only_in_programming : assert ($past(programming));
    if (rose || fell) every_change_is_announced : assert ($past(image.changed));
    if (rose || fell) reset_changes_nothing : assert (!$past(rst_i));
    if (fcmd != '0 && !$stable(fcmd))
      commands_come_from_the_host : assert ($past(commanded) && fcmd == $past(wdata_i));

    erases : cover (rose);
    programs_a_byte : cover (fell && fcmd == 8'h0F);
    programs_a_page : cover (fell && fcmd == 8'h45);
  end

  // Helper invariants.
  wire [7:0] reached = dut.u_flash.addr_o;

  always @(posedge clk_i) if (started) begin
    if (dut.u_fcmd.state_q != dut.u_fcmd.Start && dut.u_fcmd.state_q != dut.u_fcmd.Finish)
      no_command : assert (fcmd == '0);
    if (!dut.ready) begin
      flash_is_awaited : assert (dut.u_fcmd.state_q == dut.u_fcmd.Finish ||
                                 dut.u_fcmd.state_q == dut.u_fcmd.LoadOffset);
      same_operation : assert (dut.u_flash.op_q == dut.op);
      if (fcmd != '0)
        same_place : assert (fcmd == 8'h0F ? reached == target_q
                                           : reached[7:5] == dut.start_addr[7:5]);
    end
  end

endmodule

`resetall
