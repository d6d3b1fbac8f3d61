`default_nettype none

// Adds each transition of a state machine to transitions.log the first time it is taken, unless a
// reset caused it.
module transition_monitor #(
    parameter Name = ""
) (
    input wire       clk_i,
    input wire       rst_i,
    input wire [4:0] state_i
);

  // verilator coverage_off
  logic [4:0] last_q;
  logic running_q = 1'b0;
  logic [31:0][31:0] seen_q = '0;

  always_ff @(posedge clk_i) begin
    last_q <= state_i;
    running_q <= !rst_i;
    if (running_q && state_i != last_q && !seen_q[last_q][state_i]) begin
      automatic int file;
      file = $fopen("transitions.log", "a");
      $fdisplay(file, "%s %0d %0d", Name, last_q, state_i);
      $fclose(file);
      seen_q[last_q][state_i] <= 1'b1;
    end
  end
  // verilator coverage_on

endmodule

// The top module is defined as a macro. A state machine that is left out here has all its
// transitions reported as missed.
`define MONITOR(name, register = state_q) \
  bind name transition_monitor #(.Name(`"name`")) u_monitor (.clk_i, .rst_i, .state_i(5'(register)));

`ifdef bq2019_die
`MONITOR(bq_hdq_link)
`MONITOR(bq_hdq_command)
`MONITOR(bq_flash)
`MONITOR(bq_offset_calibration)
`MONITOR(bq2019_fcmd)
`MONITOR(bq2019_sleep)
`elsif bq2023_die
`MONITOR(bq_sdq_link)
`MONITOR(bq_sdq_rom)
`MONITOR(bq_sdq_memory)
`elsif bq2016_die
`MONITOR(bq2016_config)
`MONITOR(bq2016_cycle)
`MONITOR(bq2016_thermometer)
`MONITOR(bq2016_charge_status)
`MONITOR(bq2016_learning)
`MONITOR(bq2016_nac_calibration)
`elsif cells_harness
`MONITOR(bq2016_charge_status)
`elsif bq_board_logic
`MONITOR(bq_control_port)
`MONITOR(bq_i2c_register)
`MONITOR(bq_ina228, step_q)
`elsif bq_store
`MONITOR(bq_store)
`endif

`resetall
