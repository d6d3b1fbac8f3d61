# These run bus transfers against what `make synth` leaves in the build folder. That needs Yosys, so
# only the targets in fpga/fpga.mk build and run them.

# A board build as Yosys's netlist, or as its bitstream turned back into Verilog. Each takes about
# half a minute to compile, so the default has every chip, board and form but not every pairing.
set(BQEMU_NETLISTS icebreaker-bq2016/netlist icebreaker-bq2019/bitstream icestick-bq2023/bitstream
    CACHE STRING "BOARD-CHIP/netlist|bitstream")

add_library(netlist_cases OBJECT EXCLUDE_FROM_ALL netlist_test.cpp)
target_include_directories(netlist_cases PUBLIC . ${PROJECT_SOURCE_DIR}/sim/src)
target_link_libraries(netlist_cases PUBLIC test_support)
bqemu_warnings(netlist_cases)

set(clock_hz_icebreaker 12000000)
set(clock_hz_icestick 12000000)
set(clock_hz_tangnano9k 27000000)
set(clock_hz_ulx3s 25000000)
file(GLOB cell_models cells/*.sv)

function(bqemu_netlist_test program)
  add_executable(${program} EXCLUDE_FROM_ALL)
  target_include_directories(${program} SYSTEM PRIVATE ${VERILATOR_ROOT}/include)
  foreach(name IN LISTS ARGN)
    string(MAKE_C_IDENTIFIER V${name} class)
    string(REGEX REPLACE "-.*" "" board ${name})
    string(REPLACE /netlist /netlist.v design ${name})
    string(REPLACE /bitstream /bitstream.bin design ${design})
    set(design ${PROJECT_BINARY_DIR}/synth/${design})
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/${class})
    set(archive ${folder}/${class}__ALL.a)
    if(NOT TARGET ${class})
      add_custom_command(OUTPUT ${archive} DEPENDS ${design} ${cell_models} pin_harness.sv verilate_netlist.sh
                         COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/verilate_netlist.sh ${design} ${class}
                                 ${PROJECT_BINARY_DIR}/fpga-tools
                         COMMENT "Verilating ${name}" VERBATIM)
      add_custom_target(${class} DEPENDS ${archive})
    endif()
    add_dependencies(${program} ${class})
    target_include_directories(${program} SYSTEM PRIVATE ${folder})
    list(APPEND archives ${archive})
    string(APPEND includes "#include <${class}.h>\n")
    string(APPEND entries "{\"${name}\", make<${class}, ${clock_hz_${board}}>}, ")
  endforeach()

  set(table ${CMAKE_CURRENT_BINARY_DIR}/${program}.cpp)
  configure_file(netlists.cpp.in ${table})
  set_source_files_properties(${table} PROPERTIES OBJECT_DEPENDS "${archives}")
  target_sources(${program} PRIVATE ${table})
  target_link_libraries(${program} PRIVATE ${archives} netlist_cases)
endfunction()

bqemu_netlist_test(test_netlist ${BQEMU_NETLISTS})
bqemu_netlist_test(test_short_netlist icestick-bq2023/bitstream)
bqemu_netlist_test(test_family_netlist tangnano9k-bq2023/netlist ulx3s-bq2019/netlist)
