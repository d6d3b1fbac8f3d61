`default_nettype none
/* verilator lint_off TIMESCALEMOD */

// The bq2016's address map (Table 9), its commands, and the types its blocks share.
package bq2016_pkg;

  localparam logic [6:0] AddrFlags1 = 7'h01;
  localparam logic [6:0] AddrTemp = 7'h02;
  localparam logic [6:0] AddrNac = 7'h03;
  localparam logic [6:0] AddrLmd = 7'h05;
  localparam logic [6:0] AddrFlags2 = 7'h06;
  localparam logic [6:0] AddrVpfc = 7'h07;
  localparam logic [6:0] AddrVprog = 7'h08;
  localparam logic [6:0] AddrCpi = 7'h09;
  localparam logic [6:0] AddrOctl = 7'h0A;
  localparam logic [6:0] AddrFulcnt = 7'h0B;
  localparam logic [6:0] AddrCmdwd = 7'h0C;
  localparam logic [6:0] AddrPfc = 7'h0F;
  localparam logic [6:0] AddrVsbl = 7'h10;
  localparam logic [6:0] AddrVsbh = 7'h11;
  localparam logic [6:0] AddrVsrl = 7'h12;
  localparam logic [6:0] AddrVsrh = 7'h13;
  localparam logic [6:0] AddrTempvl = 7'h14;
  localparam logic [6:0] AddrTempvh = 7'h15;
  localparam logic [6:0] AddrDcr = 7'h18;
  localparam logic [6:0] AddrFlags3 = 7'h4C;

  localparam logic [7:0] CmdEndCalibration = 8'h60;
  localparam logic [7:0] CmdCalibrate = 8'h68;
  localparam logic [7:0] CmdReset = 8'h78;

  localparam int SenseFullScale = 2_500_000;  // 250 mV, in 0.1 uV

  // One conversion of each analog input.
  typedef struct packed {
    logic        src_negative;
    logic [21:0] src_code;      // n stands for a magnitude above n and up to n + 1 times 0.1 uV
    logic [10:0] sb_mv;
    logic [11:0] ts_mv;
    // SB and SRC of one moment, which is the tick before the conversion.
    logic [10:0] window_sb_mv;  // the higher of SB at its start and at its end
    logic [22:0] window_src;    // its mean, as a bq_pkg::sense_t
  } adc_t;

  // What VPFC (Table 2) and PROG (Table 3) select.
  typedef struct packed {
    logic       nimh;
    logic [1:0] scale;            // 2560 << scale counts a mVh, so 8 << scale a VFC pulse
    logic       overload_50mv;    // else 30 mV
    logic       external_sensor;
    logic       trickle_by_mv;    // fast charge is above 2 mV
    logic       trickle_by_rate;  // fast charge is above C/5; with neither, nothing is detected
  } settings_t;

  // The last measurement of SRC against every threshold.
  typedef struct packed {
    logic       charging;        // above the digital filter's threshold
    logic       discharging;
    logic       above_2mv;       // either way
    logic       overload;
    logic [2:0] discharge_rate;  // DR2-0
    logic       above_c5;        // CR1
    logic       above_c8;        // CR0
  } current_t;

  typedef struct packed {
    logic [2:0] band;        // see bq_temperature_band
    logic [2:0] cold_steps;  // N: 0 from 10 C, 1 from 0 C, 2 from -10 C, 3 from -20 C, else 4
  } climate_t;

  // Pulses: the host has written this register.
  typedef struct packed {
    logic nac;
    logic lmd;
    logic fulcnt;
    logic pfc;
  } writes_t;

  // What the gauge keeps for the host to read.
  typedef struct packed {
    logic [15:0] nac;
    logic [15:0] lmd;
    logic [7:0]  dcr;
    logic [7:0]  cpi;
    logic [7:0]  fulcnt;
    logic        chgs;
    logic        brp;
    logic        ci;
    logic        vdq;
    logic        edv;
    logic        vq;
  } gauge_t;

  // The pin codes, in 256ths of VCC, at the nominal voltage of a level counted from 1.
  function automatic logic [7:0] vpfc_code(input int unsigned level);
    vpfc_code = 8'((2 * level - 1) * 256 / 32);
  endfunction

  function automatic logic [7:0] prog_code(input int unsigned level);
    prog_code = 8'((2 * level - 1) * 256 / 12);
  endfunction

endpackage

`resetall
