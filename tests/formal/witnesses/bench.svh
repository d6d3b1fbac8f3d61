// The clock, the first reset and the ticks of every witness, as fast as tick_rules allows.

logic clk_i = 1'b0, rst_i = 1'b1, host_low_i = 1'b0;
int clock = 0;
wire us_tick_i = clock % 4 == 3;
wire gauge_tick_i = clock % 36 == 35;
event finished;

always #1 clk_i = !clk_i;

always @(negedge clk_i) clock <= clock + 1;

initial begin
  if ($test$plusargs("vcd")) begin
    $dumpfile("witness.vcd");
    $dumpvars;
  end
  clocks(1);
  rst_i = 1'b0;
end

task automatic clocks(input int count);
  repeat (count) begin
    @(posedge clk_i);
    @(negedge clk_i);
  end
endtask

task automatic wait_us(input int us);
  clocks(4 * us);
endtask

task automatic power_cycle;
  rst_i = 1'b1;
  clocks(4);
  rst_i = 1'b0;
endtask

task automatic host_pulse(input int low_us, input int high_us);
  host_low_i = 1'b1;
  wait_us(low_us);
  host_low_i = 1'b0;
  wait_us(high_us);
endtask

task automatic hdq_send(input logic [7:0] value);
  for (int i = 0; i < 8; i++) host_pulse(value[i] ? 32 : 100, 3);
endtask

task automatic finish;
  clocks(4);
  ->finished;
  #1 $finish;
endtask
