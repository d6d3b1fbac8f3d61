# The ULX3S's own top, with a sensor and with the RTL's contracts checked.
set(contracts --assert -DBQ_CONTRACTS)
bqemu_rtl_files(files ../fpga/board)
bqemu_verilate(test_ulx3s_rtl TOP pin_harness PREFIX Vulx3s CHIP bq2019
               SOURCES ${files} ${PROJECT_SOURCE_DIR}/fpga/boards/bq_ulx3s.sv ../netlist/cells/usrmclk.sv
                       ../netlist/pin_harness.sv
               ARGS -DBOARD_ulx3s -DWITH_SENSOR ${contracts})
bqemu_verilate(test_ulx3s_rtl TOP bq_vfc CHIP bq2019 ARGS ${contracts})
bqemu_test_topic(ulx3s test_ulx3s_rtl)
target_include_directories(test_ulx3s PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)
