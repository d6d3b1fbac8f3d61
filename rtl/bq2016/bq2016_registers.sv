`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// Table 9 as the host sees it. Other addresses read 0, and only the R/W registers take a write.
module bq2016_registers (
    input  wire                       clk_i,
    input  wire                       rst_i,
    input  wire                       clear_i,            // the registers are lost
    // The bus; see bq_hdq_slave.
    input  wire  [ 6:0]               addr_i,
    input  wire                       write_i,
    input  wire  [ 7:0]               wdata_i,
    input  wire                       read_i,
    output logic [ 7:0]               rdata_o,
    // What there is to read.
    input  wire bq2016_pkg::gauge_t   gauge_i,
    input  wire  [ 2:0]               discharge_rate_i,
    input  wire  [ 1:0]               charge_rate_i,
    input  wire                       overload_i,
    input  wire                       mcv_i,
    input  wire                       oce_i,
    input  wire  [ 7:0]               celsius_i,
    input  wire  [10:0]               vsb_mv_i,
    input  wire  [ 8:0]               vsr_mv_i,
    input  wire  [11:0]               ts_mv_i,
    input  wire  [ 7:0]               vpfc_i,
    input  wire  [ 7:0]               prog_i,
    input  wire  [ 7:0]               pfc_i,
    // What was written. The pulses come a clock after write_i, while wdata_i still holds.
    output bq2016_pkg::writes_t       writes_o,
    output logic                      reset_o,
    output logic                      calibrate_o,
    output logic                      end_calibration_o,
    output logic [ 5:0]               octl_o,
    output logic                      need_clock_o
);

  logic [7:0] flags1, flags2, flags3, cmdwd_q;
  logic stored, command, unused_fractions;

  assign flags1 = {
    gauge_i.chgs, gauge_i.brp, mcv_i, gauge_i.ci, gauge_i.vdq, 1'b0, gauge_i.edv, oce_i
  };
  assign flags2 = {1'b0, discharge_rate_i, 3'd0, overload_i};
  assign flags3 = {4'd0, gauge_i.vq, charge_rate_i, 1'b0};
  assign unused_fractions = ^gauge_i;

  assign stored = write_i && !rst_i;
  assign command = stored && addr_i == bq2016_pkg::AddrCmdwd;
  assign need_clock_o = writes_o != '0 || reset_o || calibrate_o || end_calibration_o;

  always_ff @(posedge clk_i) begin
    writes_o.nac <= stored && addr_i == bq2016_pkg::AddrNac;
    writes_o.lmd <= stored && addr_i == bq2016_pkg::AddrLmd;
    writes_o.fulcnt <= stored && addr_i == bq2016_pkg::AddrFulcnt;
    writes_o.pfc <= stored && addr_i == bq2016_pkg::AddrPfc;
    reset_o <= command && wdata_i == bq2016_pkg::CmdReset;
    calibrate_o <= command && wdata_i == bq2016_pkg::CmdCalibrate;
    end_calibration_o <= command && wdata_i == bq2016_pkg::CmdEndCalibration;
    if (clear_i) begin
      octl_o  <= 6'h01;  // Enable is active low
      cmdwd_q <= '0;
    end else begin
      if (stored && addr_i == bq2016_pkg::AddrOctl) octl_o <= wdata_i[5:0];
      if (command) cmdwd_q <= wdata_i;
    end
  end

  always_ff @(posedge clk_i) begin
    if (read_i) begin
      case (addr_i)
        bq2016_pkg::AddrFlags1: rdata_o <= flags1;
        bq2016_pkg::AddrTemp: rdata_o <= celsius_i;
        bq2016_pkg::AddrNac: rdata_o <= 8'(gauge_i.nac >> 8);
        bq2016_pkg::AddrLmd: rdata_o <= 8'(gauge_i.lmd >> 8);
        bq2016_pkg::AddrFlags2: rdata_o <= flags2;
        bq2016_pkg::AddrVpfc: rdata_o <= vpfc_i;
        bq2016_pkg::AddrVprog: rdata_o <= prog_i;
        bq2016_pkg::AddrCpi: rdata_o <= gauge_i.cpi;
        bq2016_pkg::AddrOctl: rdata_o <= {2'd0, octl_o};
        bq2016_pkg::AddrFulcnt: rdata_o <= gauge_i.fulcnt;
        bq2016_pkg::AddrCmdwd: rdata_o <= cmdwd_q;
        bq2016_pkg::AddrPfc: rdata_o <= pfc_i;
        bq2016_pkg::AddrVsbl: rdata_o <= vsb_mv_i[7:0];
        bq2016_pkg::AddrVsbh: rdata_o <= {5'd0, vsb_mv_i[10:8]};
        bq2016_pkg::AddrVsrl: rdata_o <= vsr_mv_i[7:0];
        bq2016_pkg::AddrVsrh: rdata_o <= {8{vsr_mv_i[8]}};
        bq2016_pkg::AddrTempvl: rdata_o <= ts_mv_i[7:0];
        bq2016_pkg::AddrTempvh: rdata_o <= {4'd0, ts_mv_i[11:8]};
        bq2016_pkg::AddrDcr: rdata_o <= gauge_i.dcr;
        bq2016_pkg::AddrFlags3: rdata_o <= flags3;
        default: rdata_o <= 8'h00;
      endcase
    end
  end

endmodule

`resetall
