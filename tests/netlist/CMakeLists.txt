# test_netlist runs bus transfers against what `make synth` leaves in the build folder. That needs
# Yosys, so it is built and run only by `make netlist-test`.

# Each board build once: as Yosys's netlist, or as its bitstream turned back into Verilog.
set(BQEMU_NETLISTS icebreaker-bq2019/netlist icestick-bq2023/netlist icebreaker-bq2016/netlist
    icebreaker-bq2023/bitstream icestick-bq2019/bitstream CACHE STRING "BOARD-CHIP/netlist|bitstream")

add_executable(test_netlist EXCLUDE_FROM_ALL netlist_test.cpp)
target_include_directories(test_netlist PRIVATE . ${PROJECT_SOURCE_DIR}/sim/src)
target_include_directories(test_netlist SYSTEM PRIVATE ${VERILATOR_ROOT}/include)
target_link_libraries(test_netlist PRIVATE test_support)
bqemu_warnings(test_netlist)

foreach(name IN LISTS BQEMU_NETLISTS)
  string(MAKE_C_IDENTIFIER V${name} class)
  string(REPLACE /netlist /netlist.v design ${name})
  string(REPLACE /bitstream /bitstream.bin design ${design})
  set(design ${PROJECT_BINARY_DIR}/synth/${design})
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${class})
  set(archive ${folder}/${class}__ALL.a)
  add_custom_command(OUTPUT ${archive} DEPENDS ${design} pin_harness.sv verilate_netlist.sh
                     COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/verilate_netlist.sh ${design} ${class}
                     COMMENT "Verilating ${name}" VERBATIM)

  configure_file(netlist_model.cpp.in ${class}.cpp)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/${class}.cpp PROPERTIES
                              OBJECT_DEPENDS ${archive} COMPILE_OPTIONS "-isystem;${folder}")
  target_sources(test_netlist PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${class}.cpp)
  target_link_libraries(test_netlist PRIVATE ${archive})
endforeach()
