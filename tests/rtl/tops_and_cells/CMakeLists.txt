# The synthesizable tops, with the clocks that the tests expect, and their contracts asserted.
set(contracts --assert -DBQ_CONTRACTS)
bqemu_verilate(timing_rtl TOP bq2019 CHIP bq2019 ARGS ${contracts} -GClkHz=7372800 "-GId=64'hEFCDAB8967452301")
bqemu_verilate(timing_rtl TOP bq2023 CHIP bq2023 ARGS ${contracts} -GClkHz=4000000)
bqemu_verilate(timing_rtl TOP bq2016 CHIP bq2016 ARGS ${contracts} -GClkHz=4000000 -GVpfc=5)
set(quick ${contracts} -GClkHz=4000000 -GGaugeSpeed=100)
bqemu_verilate(timing_rtl TOP bq2019 PREFIX Vquick_bq2019 CHIP bq2019 ARGS ${quick} -GCorner=1)
bqemu_verilate(timing_rtl TOP bq2023 PREFIX Vquick_bq2023 CHIP bq2023 ARGS ${quick} -GCorner=2)
bqemu_verilate(timing_rtl TOP bq2016 PREFIX Vquick_bq2016 CHIP bq2016 ARGS ${quick} -GCorner=2)

bqemu_verilate(timing_rtl TOP cells_harness CHIP bq2016 SOURCES cells_harness.sv
               ${PROJECT_SOURCE_DIR}/rtl/common/bq_crc8.sv)
bqemu_test_topic(timing timing_rtl)
target_include_directories(test_timing PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)

# CTest ignores the exit status when it looks for a text, so the text has to show the failure.
function(bqemu_test_refusal what chip message)
  bqemu_rtl_files(files ${chip})
  add_test(NAME "timing:${what} is refused at elaboration"
           COMMAND ${VERILATOR_BIN} --lint-only --top-module ${chip} ${ARGN} ${files})
  set_tests_properties("timing:${what} is refused at elaboration" PROPERTIES
                       PASS_REGULAR_EXPRESSION "${message}.*%Error: Exiting" LABELS timing)
endfunction()

foreach(hz 3999999 100000001)
  bqemu_test_refusal("a clock of ${hz} Hz" bq2019 "ClkHz must be from" -GClkHz=${hz})
endforeach()
foreach(speed 0 1001)
  bqemu_test_refusal("a gauge speed of ${speed}" bq2023 "GaugeSpeed must be from" -GGaugeSpeed=${speed})
endforeach()
bqemu_test_refusal("a gauge speed that the clock cannot carry" bq2016 "GaugeSpeed is too high"
                   -GClkHz=4000000 -GGaugeSpeed=400)
bqemu_test_refusal("a fourth corner" bq2019 "Corner must be" -GCorner=3)
