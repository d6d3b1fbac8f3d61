`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// One command to a 25-series SPI flash, in mode 0 at a third of the clock rate.
//
//   phase_q   0                   1                2
//             position_o is new   bit_i is valid   MOSI is valid; MISO is read as SCK rises
//
// The pins come from flip-flops, so SCK is high in the next bit's phase 0.
module bq_spi_command (
    input  wire                        clk_i,
    input  wire                        rst_i,
    input  wire                        run_i,       // level: hold it and op_i until done_o
    input  wire bq_store_pkg::spi_op_e op_i,
    input  wire  [15:0]                page_i,      // address bits 23 to 8
    output logic                       done_o,      // pulse, on the clock after the last shift_o
    output logic [10:0]                position_o,  // of this data bit within its page
    input  wire                        bit_i,       // what to program there
    output logic                       shift_o,     // pulse: bit_o has been read or programmed
    output logic                       bit_o,
    output logic                       idle_o,      // level: between commands
    output logic                       cs_no,
    output logic                       sck_o,
    output logic                       mosi_o,
    input  wire                        miso_i
);

  logic [7:0] opcode, first_byte, last_byte;
  logic [31:0] command;
  logic [1:0] phase_q;
  logic has_address, has_data, programming, command_ending, data_ending;
  logic selected_q, in_data_q, cs_q;

  always_comb begin
    {has_address, has_data, first_byte, last_byte} = {2'b11, 8'd0, 8'd255};
    case (op_i)
      bq_store_pkg::SpiWake: {opcode, has_address, has_data} = {8'hAB, 2'b00};
      bq_store_pkg::SpiReadMaker: {opcode, has_address, last_byte} = {8'h9F, 1'b0, 8'd0};
      bq_store_pkg::SpiWriteEnable: {opcode, has_address, has_data} = {8'h06, 2'b00};
      bq_store_pkg::SpiEraseSector: {opcode, has_data} = {8'h20, 1'b0};
      bq_store_pkg::SpiProgramPage: opcode = 8'h02;
      bq_store_pkg::SpiReadStatus: {opcode, has_address, last_byte} = {8'h05, 1'b0, 8'd0};
      bq_store_pkg::SpiPeek:
      {opcode, first_byte, last_byte} =
          {8'h03, bq_store_pkg::MagicAt, bq_store_pkg::OwnerAt - 8'd1};
      default: opcode = 8'h03;
    endcase
  end

  assign command = {opcode, page_i, first_byte};
  assign programming = op_i == bq_store_pkg::SpiProgramPage;
  assign command_ending = !in_data_q && position_o[4:0] == (has_address ? 5'd31 : 5'd7);
  assign data_ending = in_data_q && position_o == {last_byte, 3'd7};

  assign idle_o = !selected_q;
  assign cs_no = !cs_q;  // deselected from the first instant, since flip-flops start at 0
  assign shift_o = phase_q[1] && in_data_q;
  assign bit_o = programming ? bit_i : bq_pkg::resolved(miso_i);

  always_ff @(posedge clk_i) begin
    cs_q   <= selected_q && !rst_i;
    sck_o  <= phase_q[1] && !rst_i;
    mosi_o <= in_data_q ? programming && bit_i : command[~position_o[4:0]];
  end

  always_ff @(posedge clk_i) begin
    done_o <= 1'b0;
    if (rst_i || !selected_q) begin
      selected_q <= run_i && !done_o && !rst_i;
      in_data_q <= 1'b0;
      phase_q <= '0;
      position_o <= '0;
    end else if (!phase_q[1]) begin
      phase_q <= phase_q + 1'b1;
    end else begin
      phase_q <= '0;
      position_o <= command_ending ? {first_byte, 3'd0} : position_o + 1'b1;
      if (command_ending) in_data_q <= 1'b1;
      if (data_ending || (command_ending && !has_data)) {selected_q, done_o} <= 2'b01;
    end
  end

`ifdef BQ_CONTRACTS
  command_holds :
  assert property (@(posedge clk_i) disable iff (rst_i)
      selected_q |-> run_i && $stable({op_i, page_i}));
`endif

endmodule

`resetall
