bqemu_rtl_files(board_files ../fpga/board)
bqemu_verilate(test_store_rtl TOP bq_store SOURCES ${PROJECT_SOURCE_DIR}/rtl/common/bq_pkg.sv
               ${board_files} ARGS "-GImageTag=305419896")
bqemu_test_topic(board test_store_rtl)
target_include_directories(test_board PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)
# This one clocks the store a hundred million times.
set_source_files_properties(store_rig.cpp PROPERTIES COMPILE_OPTIONS -O2)
