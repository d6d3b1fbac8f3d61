`default_nettype none

// The SDQ memory layer programs and erases only after the whole command, ending in 0x5A, and at the
// address that the command gave. It pulls the line only in the bytes that are its own to send.
module sdq_commands (
    input wire       clk_i,
    input wire       rst_i,
    input wire       bus_reset_i,
    input wire       slot_done_i,
    input wire       bit_i,
    input wire       mapped_i,
    input wire       is_flash_i,
    input wire       locked_i,
    input wire [7:0] rdata_i
);

  // The bytes of a write. An erase leaves out Data, and a write to RAM leaves out Code.
  typedef enum logic [2:0] {
    Command,
    Low,
    High,
    Data,
    Crc,
    Code,
    ReadBack,
    Other  // the rest of any other command, or nothing before the first bus reset
  } byte_e;

  byte_e byte_q;
  logic started, write, erase, send_zero, complete_q, sends_q;
  logic [15:0] addr, addr_q;
  logic [7:0] command_q, shift_q;
  logic [3:0] slots_q;  // on the last four clocks
  logic [2:0] bits_q;

  bq_sdq_memory dut (.clk_i, .rst_i, .bus_reset_i, .slot_done_i, .bit_i, .mapped_i, .is_flash_i,
                     .locked_i, .rdata_i, .addr_o(addr), .write_o(write), .erase_o(erase),
                     .send_zero_o(send_zero));
  reset_rules u_reset (.clk_i, .rst_i, .started_o(started));

  wire [7:0] received = {bit_i, shift_q[7:1]};
  wire byte_done = slot_done_i && bits_q == 3'd7;
  wire writing = command_q == 8'h0F;
  wire erasing = command_q == 8'h40;

  always @(posedge clk_i) begin
    slots_q <= {slots_q[2:0], slot_done_i};
    complete_q <= 1'b0;
    if (slot_done_i) {shift_q, bits_q} <= {received, bits_q + 1'b1};
    if (byte_done) begin
      case (byte_q)
        Command: begin
          command_q <= received;
          byte_q <= received == 8'h0F || received == 8'h40 ? Low : Other;
          sends_q <= received == 8'hC3 || received == 8'hF0 || received == 8'h99;
        end
        Low: {byte_q, addr_q[7:0]} <= {High, received};
        High: {byte_q, addr_q[15:8]} <= {writing ? Data : Crc, received};
        Data: byte_q <= Crc;
        Crc: {byte_q, complete_q} <= writing && !is_flash_i ? {ReadBack, 1'b1} : {Code, 1'b0};
        Code: begin
          complete_q <= received == 8'h5A;
          byte_q <= writing && received == 8'h5A ? ReadBack : Other;
        end
        ReadBack: {byte_q, addr_q} <= {Data, addr_q + 1'b1};
        default: ;
      endcase
    end
    if (rst_i || bus_reset_i) begin
      byte_q <= rst_i ? Other : Command;
      {bits_q, complete_q, sends_q} <= '0;
    end
  end

  always @(posedge clk_i) if (started) begin
    if (slot_done_i) slots_take_time : assume (slots_q == '0);
    if ($stable(addr)) decoded_from_the_address : assume ($stable(is_flash_i));

    if (write) writes_only_when_complete : assert (complete_q && writing && addr == addr_q);
    if (write && is_flash_i) programs_only_on_5a : assert (shift_q == 8'h5A);
    if (erase) erases_only_when_complete : assert (complete_q && erasing && addr == addr_q);
    if (send_zero) sends_only_in_its_turn : assert (sends_q || byte_q == Crc || byte_q == ReadBack);

    programs : cover (write && is_flash_i);
    writes_a_second_byte : cover (write && !is_flash_i && addr == 16'h00E0);
    erases : cover (erase);
    refuses_a_wrong_code : cover (byte_done && byte_q == Code && received != 8'h5A);
    sends : cover (send_zero);
  end

  // Helper invariants.
  wire [7:0] missing = 8'd8 - 8'(bits_q);
  wire is_write = dut.command_q == dut.Write;
  wire is_erase = dut.command_q == dut.Erase;

  always @(posedge clk_i) if (started && dut.state_q != dut.Silent) begin
    same_bit : assert (dut.bit_count_q == bits_q);
    if (byte_q == Other && slots_q == '0)
      only_reads : assert (sends_q && (dut.state_q == dut.SendProfile || (!is_write && !is_erase &&
          (dut.state_q == dut.AddressLow || dut.state_q == dut.AddressHigh ||
           dut.state_q == dut.SendCrc || dut.state_q == dut.SendData))));
    if (byte_q != Command && byte_q != Other)
      same_command : assert (writing ? is_write : erasing && is_erase);
    if (byte_q == High) same_low_byte : assert (addr[7:0] == addr_q[7:0]);
    if (byte_q > High && byte_q != Other) same_address : assert (addr == addr_q);
    if (byte_q <= High) same_bits : assert (dut.data_q >> missing == shift_q >> missing);
    if (slots_q == '0) begin
      case (byte_q)
        Command: at_command : assert (dut.state_q == dut.Command);
        Low: at_low : assert (dut.state_q == dut.AddressLow);
        High: at_high : assert (dut.state_q == dut.AddressHigh);
        Data: at_data : assert (dut.state_q == dut.ReceiveData && writing);
        Crc: at_crc : assert (dut.state_q == dut.SendCrc);
        Code: at_code : assert (dut.state_q == dut.Confirm && (erasing || is_flash_i) &&
                                shift_q >> missing == (8'h5A << missing) >> missing);
        ReadBack: at_read_back : assert (dut.state_q == dut.SendData && writing);
        default: ;
      endcase
    end
  end

endmodule

`resetall
