# The tests, linked again with the netlists that mutants.py writes for `make mutation`.
set(netlists ${PROJECT_BINARY_DIR}/mutation)
if(NOT EXISTS ${netlists}/mutants.json)
  return()
endif()

set(switches mutant_pkg.sv mutant_switches.sv)
set(flags -Wno-lint -Wno-style -Wno-UNOPTFLAT ${CMAKE_CURRENT_SOURCE_DIR}/netlist.vlt)
foreach(chip bq2019 bq2023 bq2016)
  bqemu_verilate(mutated_rtl TOP ${chip}_die SOURCES ${switches} ${netlists}/${chip}.v
                 ARGS ${flags} ${PROJECT_SOURCE_DIR}/sim/waves/probes.vlt)
endforeach()
bqemu_verilate(mutated_rtl TOP bq_store SOURCES ${switches} ${netlists}/store.v ARGS ${flags})
bqemu_verilate(mutated_rtl TOP bq_control_port SOURCES ${switches} ${netlists}/control.v ARGS ${flags})
bqemu_verilate_boards(mutated_rtl REPLACING ${PROJECT_SOURCE_DIR}/fpga/control/bq_control_port.sv
                      WITH ${switches} ${netlists}/control.v ARGS ${flags})
include(../../support/relink.cmake)
bqemu_relink_tests(mutated board bq2016 bq2019 bq2023 counters hdq loads model ports simulator stimulus)
