# The store alone, with StoreRig::kImageTag, and the control port alone.
bqemu_rtl_files(files ../fpga/board)
list(PREPEND files ${PROJECT_SOURCE_DIR}/rtl/common/bq_pkg.sv)
bqemu_verilate(test_board_rtl TOP bq_store SOURCES ${files} ARGS -GImageTag=305419896)
bqemu_verilate(test_board_rtl TOP bq_control_port SOURCES ${files})

bqemu_test_topic(board test_board_rtl)
target_include_directories(test_board PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)
# These clock their blocks a hundred million times. At -O2, UBSan takes the address of a
# thread_local in verilated.h for null; ASan still stops at a real null pointer.
set_source_files_properties(store_rig.cpp port_rig.cpp PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=null")
