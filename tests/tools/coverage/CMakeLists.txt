# The tests, linked again with RTL that counts what it does. `make coverage` turns this on.
option(BQEMU_COVERAGE "Add the covered_* test programs" OFF)
if(NOT BQEMU_COVERAGE)
  return()
endif()

# When it splits a block, Verilator 5.006 parts a function's counters from its arguments. Small C++
# functions compile many times faster.
set(lines --coverage-line -fno-split --output-split-cfuncs 300 ${CMAKE_CURRENT_SOURCE_DIR}/transition_monitor.sv)
set(instruments ${lines} --coverage-toggle)
foreach(chip bq2019 bq2023 bq2016)
  bqemu_verilate(covered_rtl TOP ${chip}_die CHIP ${chip}
                 ARGS ${instruments} -D${chip} ${PROJECT_SOURCE_DIR}/sim/waves/probes.vlt)
endforeach()
bqemu_verilate(covered_rtl TOP cells_harness CHIP bq2016 ARGS ${instruments} -Dcells
               SOURCES ${PROJECT_SOURCE_DIR}/tests/rtl/tops_and_cells/cells_harness.sv
                       ${PROJECT_SOURCE_DIR}/rtl/common/bq_crc8.sv)
# These run on every clock, where counting toggles would take too long.
bqemu_verilate_tops(covered_rtl ${lines})
bqemu_verilate_boards(covered_rtl ARGS ${lines} -Dboard)
bqemu_verilate_board_blocks(covered_rtl ${lines} -Dstore)
target_sources(covered_rtl PRIVATE ${VERILATOR_ROOT}/include/verilated_cov.cpp)
target_compile_options(covered_rtl PRIVATE -O1 -include ${CMAKE_CURRENT_SOURCE_DIR}/plain_counters.hpp)
target_compile_definitions(covered_rtl INTERFACE BQEMU_COVERAGE)

include(../../support/relink.cmake)
bqemu_relink_tests(covered board bq2016 bq2019 bq2023 counters hdq loads ports stimulus timing)
