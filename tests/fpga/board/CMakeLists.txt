# The store alone, with StoreRig::kImageTag. Further arguments go to Verilator.
function(bqemu_verilate_store library)
  bqemu_rtl_files(files ../fpga/board)
  bqemu_verilate(${library} TOP bq_store SOURCES ${PROJECT_SOURCE_DIR}/rtl/common/bq_pkg.sv ${files}
                 ARGS -GImageTag=305419896 ${ARGN})
endfunction()

bqemu_verilate_store(test_store_rtl)
bqemu_test_topic(board test_store_rtl)
target_include_directories(test_board PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)
# This one clocks the store a hundred million times.
set_source_files_properties(store_rig.cpp PROPERTIES COMPILE_OPTIONS -O2)
