`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Everything on a board but its pins.
//
//   UART <-> control port <-+-> info and settings blocks -> sensor -> timebase, gauge <-> bus
//                           +-> trace <- bus                  '-> I2C
//                           +-> the gauge's flash array <-> store <-> SPI flash
module bq_board_logic #(
    parameter int unsigned ClkHz = 12_000_000,
    parameter int unsigned Chip = 2019,  // a part number of rtl/chips.txt
    parameter bit HasStore = 1'b1,  // keep the gauge's flash, and a written ID, in the SPI flash
    parameter bit HasClock = 1'b1,  // report gauge time in the info block
    parameter int unsigned FilterClocks = 2,
    parameter FlashInit = "",
    parameter logic [31:0] ImageTag = '0,  // names FlashInit in the stored records
    parameter logic [127:0] Settings = bq_board_pkg::DefaultSettings,  // at power-up
    parameter int unsigned Corner = 0,  // bus timing: 0 typical, 1 fast, 2 slow
    parameter bit HasTrace = 1'b1,  // record the bus's edges
    parameter bit HasSensor = 1'b0,  // read an INA228 for the settings that ask for it
    parameter logic [6:0] SensorAddress = 7'h40,
    parameter int unsigned DividerMilli = 1000,  // its bus voltage over that at SB, times 1000
    parameter int unsigned StoreAddress = 'h10_0000,  // of the store's 64 KB in the SPI flash
    parameter int unsigned FormerStoreAddress = StoreAddress  // records there are restored too
) (
    input  wire         clk_i,
    input  wire  [63:0] id_i,           // tie to a constant; the bq2023 takes bits 55 to 0
    input  wire  [ 8:0] response_us_i,  // likewise; HDQ only
    // The chip's pins. The inputs are asynchronous.
    input  wire         dq_i,
    output logic        dq_pull_o,
    output logic        stat_pull_o,
    input  wire         pdet_i,
    input  wire         disp_i,
    output logic [ 4:0] led_pull_o,
    output logic        activity_o,     // the bus is low, or has just been
    input  wire         uart_rx_i,
    output logic        uart_tx_o,
    output logic        spi_cs_no,
    output logic        spi_sck_o,
    output logic        spi_mosi_o,
    input  wire         spi_miso_i,
    input  wire         scl_i,
    input  wire         sda_i,
    output logic        scl_pull_o,
    output logic        sda_pull_o
);

  localparam int unsigned Baud = 115_200;
  localparam logic [7:0] ChipCode = {4'(Chip / 10 % 10), 4'(Chip % 10)};
  localparam bit IsSdq = bq_board_pkg::is_sdq(Chip);
  localparam bit Stores = HasStore && bq_board_pkg::has_flash(Chip);

  if (((StoreAddress | FormerStoreAddress) & ~32'hFF_0000) != 0) begin : gen_bad_address
    $error("bq_board_logic: a StoreAddress must be a multiple of 64 KB, below 16 MB");
    StoreAddress_is_out_of_range u_refused ();
  end

  bq_board_pkg::settings_t written_settings, settings;
  bq_board_pkg::status_t status;
  bq_board_pkg::block_req_t block_req;
  bq_board_pkg::store_status_t store_status;
  bq_pkg::image_req_t control_image, image_req;
  bq_pkg::image_rsp_t image_rsp;
  logic [63:0] id;
  logic [31:0] gauge_ticks;
  logic [7:0] block_rdata, sensor_rdata, trace_rdata, id_rdata;
  logic rst, booting, us_tick, gauge_tick, writing, in_flash, bus_high, clean_bus, stat_pull;

  // The STAT bit is active low, and flip-flops come out of configuration as 0.
  always_ff @(posedge clk_i) stat_pull_o <= stat_pull && !rst;
  assign in_flash = !block_req.block[4];
  assign control_image = {
    block_req.valid && in_flash, block_req.write, block_req.block[3:0], block_req.index,
    block_req.data
  };
  assign status = {
    4'd0, Stores, HasSensor, HasTrace, store_status.silent, gauge_ticks, 8'(led_pull_o), 1'b0,
    HasClock, !stat_pull, bus_high, store_status[3:0]
  };

  bq_board_indicator #(.ClkHz(ClkHz)) u_indicator (
      .clk_i,
      .dq_i,
      .rst_o(rst),
      .bus_high_o(bus_high),
      .activity_o
  );

  bq_timebase #(.ClkHz(ClkHz)) u_timebase (
      .clk_i,
      .rst_i(rst),
      .speed_i(settings.speed[9:0]),
      .us_tick_o(us_tick),
      .gauge_tick_o(gauge_tick)
  );

  bq_control_port #(.BitClocks((ClkHz + Baud / 2) / Baud)) u_control (
      .clk_i,
      .rst_i(booting),
      .rx_i(uart_rx_i),
      .tx_o(uart_tx_o),
      .req_o(block_req),
      .ready_i(!in_flash || image_rsp.ready),
      .rdata_i(in_flash ? image_rsp.data : block_rdata | sensor_rdata | trace_rdata | id_rdata),
      .writing_o(writing)
  );

  bq_control_blocks #(.ChipCode(ChipCode), .PowerUpSettings(Settings)) u_blocks (
      .clk_i,
      .req_i(block_req),
      .writing_i(writing),
      .rdata_o(block_rdata),
      .status_i(status),
      .settings_o(written_settings)
  );

  bq_bus_filter #(.ClkHz(ClkHz), .FilterClocks(FilterClocks), .IsSdq(IsSdq)) u_filter (
      .clk_i,
      .us_tick_i(us_tick),
      .line_i(bus_high),
      .line_o(clean_bus)
  );

  bq_board_gauge #(.Chip(Chip), .FilterClocks(1), .FlashInit(FlashInit), .Corner(Corner)) u_gauge (
      .clk_i,
      .rst_i(booting),
      .us_tick_i(us_tick),
      .gauge_tick_i(gauge_tick),
      .settings_i(settings),
      .id_i(id),
      .response_us_i,
      .dq_i(clean_bus),
      .dq_pull_o,
      .stat_pull_o(stat_pull),
      .pdet_i,
      .disp_i,
      .led_pull_o,
      .image_i(image_req),
      .image_o(image_rsp)
  );

  if (HasClock) begin : gen_clock
    logic [31:0] count_q;

    // The copy stands still while a block is being read.
    always_ff @(posedge clk_i) begin
      if (rst) count_q <= '0;
      else if (gauge_tick) count_q <= count_q + 1'b1;
      if (block_req.index == '0) gauge_ticks <= count_q;
    end
  end else begin : gen_no_clock
    assign gauge_ticks = '0;
  end

  if (HasTrace) begin : gen_trace
    bq_trace #(.ClkHz(ClkHz)) u_trace (
        .clk_i,
        .rst_i(rst),
        .us_tick_i(us_tick),
        .line_i(bus_high),
        .pull_i(dq_pull_o),
        .req_i(block_req),
        .rdata_o(trace_rdata)
    );
  end else begin : gen_no_trace
    assign trace_rdata = '0;
  end

  if (HasSensor) begin : gen_sensor
    bq_sensor #(.Address(SensorAddress), .DividerMilli(DividerMilli)) u_sensor (
        .clk_i,
        .rst_i(rst),
        .us_tick_i(us_tick),
        .settings_i(written_settings),
        .settings_o(settings),
        .req_i(block_req),
        .rdata_o(sensor_rdata),
        .scl_i,
        .sda_i,
        .scl_pull_o,
        .sda_pull_o
    );
  end else begin : gen_no_sensor
    logic unused_inputs;

    assign unused_inputs = ^{scl_i, sda_i};
    assign settings = written_settings;
    assign {sensor_rdata, scl_pull_o, sda_pull_o} = '0;
  end

  if (Stores) begin : gen_store
    bq_pkg::image_req_t store_req, array_req;
    bq_pkg::image_rsp_t store_rsp, array_rsp;
    logic store_booting, part_loaded, id_written, id_in_record;

    assign booting = rst || store_booting;

    bq_image_arbiter u_arbiter (
        .clk_i,
        .rst_i(rst),
        .powered_i(settings.power),
        .control_i(control_image),
        .store_i(array_req),
        .store_o(array_rsp),
        .array_o(image_req),
        .array_i(image_rsp),
        .part_loaded_o(part_loaded)
    );

    bq_board_id u_id (
        .clk_i,
        .rst_i(rst),
        .built_in_i(id_i),
        .id_o(id),
        .written_o(id_written),
        .req_i(block_req),
        .rdata_o(id_rdata),
        .in_record_i(id_in_record),
        .store_i(store_req),
        .store_o(store_rsp),
        .array_o(array_req),
        .array_i(array_rsp)
    );

    bq_store #(
        .ChipCode(ChipCode),
        .ImageTag(ImageTag),
        .Block(8'(StoreAddress >> 16)),
        .FormerBlock(8'(FormerStoreAddress >> 16))
    ) u_store (
        .clk_i,
        .rst_i(rst),
        .us_tick_i(us_tick),
        .booting_o(store_booting),
        .hold_i(part_loaded),
        .status_o(store_status),
        .image_o(store_req),
        .image_i(store_rsp),
        .id_tag_i(id_i[63:32] ^ id_i[31:0]),
        .has_id_i(id_written),
        .with_id_o(id_in_record),
        .cs_no(spi_cs_no),
        .sck_o(spi_sck_o),
        .mosi_o(spi_mosi_o),
        .miso_i(spi_miso_i)
    );
  end else begin : gen_no_store
    logic unused_inputs;

    assign unused_inputs = ^{spi_miso_i, image_rsp.changed};
    assign booting = rst;
    assign image_req = control_image;
    assign id = id_i;
    assign {store_status, id_rdata} = '0;
    assign {spi_cs_no, spi_sck_o, spi_mosi_o} = 3'b100;
  end

endmodule

`resetall
