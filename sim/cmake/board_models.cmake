# The virtual board: bq_board_logic for each chip, as on the iCEBreaker with a sensor.
# The bq2016 has no flash to store.
bqemu_rtl_files(board_files ../fpga/board)
foreach(chip 2016 2019 2023)
  string(COMPARE NOTEQUAL ${chip} 2016 has_store)
  bqemu_verilate(bqemu_rtl TOP bq_board_logic PREFIX Vbq${chip}_board CHIP bq${chip} SOURCES ${board_files}
                 ARGS -GChip=${chip} "-GHasStore=1'b${has_store}" "-GHasSensor=1'b1")
endforeach()
