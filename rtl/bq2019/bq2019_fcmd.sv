`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// FCMD, FPA and FPD: turns command codes into flash operations and power-down requests.
// After reset it first loads page 0 and the offset registers from their shadow flash.
module bq2019_fcmd (
    input  wire               clk_i,
    input  wire               rst_i,
    input  wire  [6:0]        addr_i,
    input  wire               write_i,        // FCMD ignores a write while a command is running
    input  wire  [7:0]        wdata_i,
    output logic [7:0]        fcmd_o,         // the running command, or 0
    output logic [7:0]        fpa_o,
    output logic [7:0]        fpd_o,
    input  wire               flash_ready_i,
    output logic              flash_start_o,
    output bq_pkg::flash_op_e flash_op_o,     // steady until the operation ends
    output logic [7:0]        flash_addr_o,
    output logic              power_down_o,   // pulse
    output logic              calibrate_o,    // pulse
    output logic              need_clock_o
);

  typedef enum logic [2:0] {
    LoadRam,     // power-on: start copying page 0
    LoadOffset,  // power-on: then the page that shadows the offset
    Idle,
    Start,       // one clock: act on the code
    Finish       // the flash is busy
  } state_e;

  state_e state_q, state_d;
  logic is_flash_command, fpa_is_flash;
  logic [1:0] page;

  assign fpa_is_flash = !fpa_o[7] &&
      (fpa_o[6:5] != bq2019_pkg::PageRegisters || bq2019_pkg::offset_select(fpa_o[6:0]) != '0);

  always_comb begin
    flash_op_o = bq_pkg::FlashReadPage;
    page = state_q == LoadOffset ? bq2019_pkg::PageRegisters : bq2019_pkg::PageRam;
    is_flash_command = 1'b1;
    case (fcmd_o)
      bq2019_pkg::CmdProgramByte: begin
        flash_op_o = bq_pkg::FlashProgramByte;
        is_flash_command = fpa_is_flash;
      end
      bq2019_pkg::CmdErasePage0, bq2019_pkg::CmdErasePage1, bq2019_pkg::CmdErasePage2,
      bq2019_pkg::CmdEraseOffset: begin
        flash_op_o = bq_pkg::FlashErasePage;
        page = 2'(fcmd_o);
      end
      bq2019_pkg::CmdRamToFlash: flash_op_o = bq_pkg::FlashProgramPage;
      bq2019_pkg::CmdFlashToRam: flash_op_o = bq_pkg::FlashReadPage;
      default: is_flash_command = 1'b0;
    endcase
  end

  always_comb begin
    state_d = state_q;
    case (state_q)
      LoadRam: state_d = LoadOffset;
      LoadOffset: if (flash_ready_i) state_d = Finish;
      Start: state_d = Finish;
      Finish: if (flash_ready_i) state_d = Idle;
      default: if (write_i && addr_i == bq2019_pkg::AddrFcmd) state_d = Start;
    endcase
  end

  assign flash_start_o = state_q == Start ? is_flash_command
                                          : state_q == LoadRam || state_q == LoadOffset;
  assign flash_addr_o = flash_op_o == bq_pkg::FlashProgramByte ? fpa_o : {1'b0, page, 5'd0};
  assign calibrate_o = state_q == Start && fcmd_o == bq2019_pkg::CmdCalibratePowerDown;
  assign power_down_o = calibrate_o || (state_q == Start && fcmd_o == bq2019_pkg::CmdPowerDown);
  assign need_clock_o = state_d != state_q;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      state_q <= LoadRam;
      {fcmd_o, fpa_o, fpd_o} <= '0;
    end else begin
      state_q <= state_d;
      if (state_d == Start) fcmd_o <= wdata_i;
      else if (state_q == Finish && flash_ready_i) fcmd_o <= '0;
      if (write_i && addr_i == bq2019_pkg::AddrFpa) fpa_o <= wdata_i;
      if (write_i && addr_i == bq2019_pkg::AddrFpd) fpd_o <= wdata_i;
    end
  end

endmodule

`resetall
