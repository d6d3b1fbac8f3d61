`timescale 1ns / 1ps

// What the tasks of the *_part modules do, and what their checkers say of a bad host.
module parts_tb;

  tri1 hdq, sdq, gas;
  wire hdq_pull, sdq_pull, gas_pull;
  bit hdq_high;
  logic [7:0] value;
  time fell;

  assign hdq = hdq_pull ? 1'b0 : hdq_high ? 1'b1 : 1'bz;
  assign sdq = sdq_pull ? 1'b0 : 1'bz;
  assign gas = gas_pull ? 1'b0 : 1'bz;

  bq2019_part #(.GaugeSpeed(1000)) u_2019 (.dq_io(hdq));
  bq2023_part #(.GaugeSpeed(1000)) u_2023 (.dq_io(sdq));
  bq2016_part #(.GaugeSpeed(250)) u_2016 (.dq_io(gas));
  hdq_host u_hdq (.dq_i(hdq), .pull_o(hdq_pull));
  sdq_host u_sdq (.dq_i(sdq), .pull_o(sdq_pull));
  hdq_host u_gas (.dq_i(gas), .pull_o(gas_pull));

  always @(u_hdq.sampled) u_2019.host_sampled();
  always @(hdq_high) u_2019.host_drives_high(hdq_high);

  task automatic on_hdq;
    for (int corner = 0; corner < 3; corner++) begin
      u_2019.set_corner(corner);
      #10us u_hdq.send_break();
      u_hdq.send(8'h7F);  // the ID is 0
      @(negedge hdq) fell = $time;
      @(posedge hdq) $display("hdq: a 0 of %0d us", ($time - fell) / 1000);
    end
    u_2019.set_corner(0);
    #10us $display("hdq: %0d violations", u_2019.violations);

    // As a public master does: it drives high and listens only from 450 us.
    #1ms u_hdq.send_break();
    u_hdq.send(8'h60);
    hdq_high = 1'b1;
    #330us hdq_high = 1'b0;
    @(negedge hdq) #65us u_2019.host_sampled();
  endtask

  task automatic on_sdq;
    logic [7:0] read;
    u_2023.set_sense(-1.0);  // clips at 100 mV, which is 9.1 counts a second
    #1150us u_2023.set_power(1'b0, 1'b1);
    u_2023.set_sense(0);
    #10us u_2023.set_power(1'b1);
    #10us u_sdq.read(16'h010E, read);
    $display("sdq: DCRL %0d after backup", read);
    u_2023.set_power(1'b0);
    #10us u_2023.set_power(1'b1);
    #10us u_sdq.read(16'h010E, read);
    $display("sdq: DCRL %0d after no supply, %0d violations", read, u_2023.violations);
  endtask

  task automatic on_gas;
    u_2016.set_sb(1.1);
    #10us u_2016.set_corner(1);
    #10us u_gas.write(7'h03, 8'd108);  // full
    u_2016.set_disp(1'b0);
    u_gas.read(7'h11, value);
    $display("gas: VSBH %0d, LEDs %b, %0d violations", value, u_2016.leds_lit, u_2016.violations);
  endtask

  initial begin
    fork
      on_hdq();
      on_sdq();
      on_gas();
    join
    $finish;
  end

endmodule
