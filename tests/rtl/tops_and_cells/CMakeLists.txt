# The synthesizable tops, with the clocks that tops_test.cpp expects.
bqemu_verilate(timing_rtl TOP bq2019 CHIP bq2019 ARGS -GClkHz=7372800 "-GId=64'hEFCDAB8967452301")
bqemu_verilate(timing_rtl TOP bq2023 CHIP bq2023 ARGS -GClkHz=4000000)
bqemu_verilate(timing_rtl TOP bq2016 CHIP bq2016 ARGS -GClkHz=4000000 -GVpfc=5)
bqemu_verilate(timing_rtl TOP cells_harness CHIP bq2016 SOURCES cells_harness.sv
               ${PROJECT_SOURCE_DIR}/rtl/common/bq_crc8.sv)
bqemu_test_topic(timing timing_rtl)
target_include_directories(test_timing PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)

foreach(hz 3999999 100000001)
  add_test(NAME "timing:a clock of ${hz} Hz is refused at elaboration"
           COMMAND ${VERILATOR_BIN} --lint-only -GClkHz=${hz} ${PROJECT_SOURCE_DIR}/rtl/common/bq_timebase.sv)
  set_tests_properties("timing:a clock of ${hz} Hz is refused at elaboration" PROPERTIES
                       PASS_REGULAR_EXPRESSION "ClkHz must be from" LABELS timing)
endforeach()
