include(models.cmake)
bqemu_timing_models(timing_rtl)
bqemu_test_topic(timing timing_rtl)
target_include_directories(test_timing PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)

foreach(hz 3999999 100000001)
  add_test(NAME "timing:a clock of ${hz} Hz is refused at elaboration"
           COMMAND ${VERILATOR_BIN} --lint-only -GClkHz=${hz} ${PROJECT_SOURCE_DIR}/rtl/common/bq_timebase.sv)
  set_tests_properties("timing:a clock of ${hz} Hz is refused at elaboration" PROPERTIES
                       PASS_REGULAR_EXPRESSION "ClkHz must be from" LABELS timing)
endforeach()
