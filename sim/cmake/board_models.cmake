# The virtual board: bq_board_logic for each chip, as on the iCEBreaker with a sensor.
function(bqemu_verilate_boards library)
  bqemu_rtl_files(board_files ../fpga/board)
  foreach(chip IN LISTS BQEMU_CHIPS)
    string(REGEX REPLACE "^bq" "" number ${chip})
    bqemu_verilate(${library} TOP bq_board_logic PREFIX V${chip}_board CHIP ${chip} SOURCES ${board_files}
                   ARGS -GChip=${number} "-GHasSensor=1'b1")
  endforeach()
endfunction()
