# test_netlist runs bus transfers against what `make synth` leaves in the build folder. That needs
# Yosys, so it is built and run only by `make netlist-test`.

# A board build as Yosys's netlist, or as its bitstream turned back into Verilog. Each takes about
# half a minute to compile, so the default has every chip, board and form but not every pairing.
set(BQEMU_NETLISTS icebreaker-bq2016/netlist icebreaker-bq2019/bitstream icestick-bq2023/bitstream
    CACHE STRING "BOARD-CHIP/netlist|bitstream")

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
  target_include_directories(test_netlist SYSTEM PRIVATE ${folder})
  list(APPEND archives ${archive})
  string(APPEND includes "#include <${class}.h>\n")
  string(APPEND entries "{\"${name}\", make<${class}>}, ")
endforeach()

set(table ${CMAKE_CURRENT_BINARY_DIR}/netlists.cpp)
configure_file(netlists.cpp.in ${table})
set_source_files_properties(${table} PROPERTIES OBJECT_DEPENDS "${archives}")
target_sources(test_netlist PRIVATE ${table})
target_link_libraries(test_netlist PRIVATE ${archives})
