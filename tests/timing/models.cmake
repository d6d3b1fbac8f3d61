# The synthesizable tops, with the clocks that tops_test.cpp expects, and the cells' harness.
function(bqemu_timing_models library)
  bqemu_verilate(${library} TOP bq2019 CHIP bq2019 ARGS -GClkHz=7372800 "-GId=64'hEFCDAB8967452301" ${ARGN})
  bqemu_verilate(${library} TOP bq2023 CHIP bq2023 ARGS -GClkHz=4000000 ${ARGN})
  bqemu_verilate(${library} TOP bq2016 CHIP bq2016 ARGS -GClkHz=4000000 -GVpfc=5 ${ARGN})
  bqemu_verilate(${library} TOP cells_harness CHIP bq2023 ARGS ${ARGN}
                 SOURCES ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/cells_harness.sv)
endfunction()
