# The chips' tests, linked again with the dies that mutants.py writes for `make mutation`.
set(dies ${PROJECT_BINARY_DIR}/mutation)
if(NOT EXISTS ${dies}/mutants.json)
  return()
endif()

foreach(chip bq2019 bq2023 bq2016)
  bqemu_verilate(mutated_rtl TOP ${chip}_die SOURCES ${dies}/${chip}.v mutant_number.sv
                 ARGS -Wno-lint -Wno-style -Wno-UNOPTFLAT ${CMAKE_CURRENT_SOURCE_DIR}/netlist.vlt
                      ${PROJECT_SOURCE_DIR}/sim/waves/probes.vlt)
endforeach()
include(../../support/relink.cmake)
bqemu_relink_tests(mutated bq2016 bq2019 bq2023 counters hdq loads model ports simulator)
