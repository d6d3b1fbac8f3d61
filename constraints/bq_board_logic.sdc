# Timing for a top around bq_board_logic, in a vendor's tool. The port names are those of the tops
# in fpga/boards; change them and the clock to yours.
set clock_hz 12000000

set period_ns [expr {1.0e9 / $clock_hz}]
create_clock -name clk -period $period_ns [get_ports clk_i]

# Each of these goes straight into two flip-flops.
set_false_path -from [get_ports {dq_io pdet_i button_* uart_rx_i scl_io sda_io}]

# Each of these comes from a flip-flop, and nothing outside samples it by our clock.
set_false_path -to [get_ports {dq_io stat_o led_* activity_* uart_tx_o scl_io sda_io}]

# The SPI flash. MOSI and CS settle at least a clock before SCK rises, and MISO is read two clocks
# after SCK falls. Half a clock for each way leaves the flash half a clock of set-up time, and a
# whole clock to answer.
set_output_delay -clock clk -max [expr {$period_ns / 2}] [get_ports {spi_*_o spi_*_no}]
set_output_delay -clock clk -min 0 [get_ports {spi_*_o spi_*_no}]
set_input_delay -clock clk -max [expr {$period_ns / 2}] [get_ports spi_miso_i]
set_input_delay -clock clk -min [expr {$period_ns / 2}] [get_ports spi_miso_i]
