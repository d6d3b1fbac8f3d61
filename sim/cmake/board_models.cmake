# The virtual board: bq_board_logic for each chip, as on the iCEBreaker with a sensor.
# It has a store if the chip has flash.
function(bqemu_verilate_boards library)
  bqemu_rtl_files(board_files ../fpga/board)
  foreach(chip IN LISTS BQEMU_CHIPS)
    bqemu_rtl_files(flash_files ${chip})
    list(FILTER flash_files INCLUDE REGEX "/rtl/flash/[^/]+$")
    string(COMPARE NOTEQUAL "${flash_files}" "" has_store)
    string(REGEX REPLACE "^bq" "" number ${chip})
    bqemu_verilate(${library} TOP bq_board_logic PREFIX V${chip}_board CHIP ${chip} SOURCES ${board_files}
                   ARGS -GChip=${number} "-GHasStore=1'b${has_store}" "-GHasSensor=1'b1")
  endforeach()
endfunction()
