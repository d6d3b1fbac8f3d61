# bqemu_verilate_boards(<library> [REPLACING <file> WITH <file>...] [ARGS ...])
#
# The virtual board: bq_board_logic for each chip, as on the iCEBreaker with a sensor.
# The bq2016 has no flash to store.
function(bqemu_verilate_boards library)
  cmake_parse_arguments(ARG "" REPLACING "WITH;ARGS" ${ARGN})
  bqemu_rtl_files(files ../fpga/board)
  list(REMOVE_ITEM files ${ARG_REPLACING})
  foreach(chip 2016 2019 2023)
    string(COMPARE NOTEQUAL ${chip} 2016 has_store)
    bqemu_verilate(${library} TOP bq_board_logic PREFIX Vbq${chip}_board CHIP bq${chip}
                   SOURCES ${files} ${ARG_WITH}
                   ARGS -GChip=${chip} "-GHasStore=1'b${has_store}" "-GHasSensor=1'b1" ${ARG_ARGS})
  endforeach()
endfunction()
