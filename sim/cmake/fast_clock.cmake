# The fast clock (sim/src/verilated/rising_edge.hpp) uses names that Verilator does not document.
# `make portability` holds the newest version here.
set(newest_verilator 5.052)
set(slow "Results are the same without the fast clock, but bus transfers take about six times as long.")
if(verilator_VERSION VERSION_GREATER newest_verilator)
  message(WARNING "The fast clock is tested up to Verilator ${newest_verilator}, and this is ${verilator_VERSION}. "
                  "`ctest -L fast_clock` is skipped if it is off. ${slow}")
  set(BQEMU_VERILATOR_IS_TESTED 0 CACHE INTERNAL "")
else()
  set(BQEMU_VERILATOR_IS_TESTED 1 CACHE INTERNAL "")
endif()

# Writes a header with run_clocked_logic() for each die. That calls the function in which Verilator
# has put the die's clocked logic, whose name and type depend on the version.
function(bqemu_write_die_clocks library header)
  get_target_property(sources ${library} SOURCES)
  set(text "#pragma once\n")
  foreach(chip IN LISTS BQEMU_CHIPS)
    set(root V${chip}_die___024root)
    set(pattern "(void|bool) (${root}___eval(_phase_)?_nba)\\(")
    set(definitions "")
    foreach(source IN LISTS sources)
      if(source MATCHES "/${root}[^/]*$")
        file(STRINGS ${source} found REGEX "${pattern}.*{")
        list(APPEND definitions ${found})
      endif()
    endforeach()

    string(APPEND text "\n#include <${root}.h>\n")
    if(definitions MATCHES "${pattern}")
      string(APPEND text "${CMAKE_MATCH_1} ${CMAKE_MATCH_2}(${root}*);\n"
                         "inline void run_clocked_logic(${root}* root) { ${CMAKE_MATCH_2}(root); }\n")
    else()
      message(WARNING "The ${chip} has no fast clock under Verilator ${verilator_VERSION}. ${slow}")
    endif()
  endforeach()
  file(CONFIGURE OUTPUT ${header} @ONLY CONTENT "${text}")
endfunction()

# From each src/chips/<chip>.clocks, writes <chip>_clocks.vlt, which gives each listed block a clock of
# its own, and the rows of block_lists.hpp.
function(bqemu_write_block_lists folder)
  set(rows "")
  foreach(chip IN LISTS BQEMU_CHIPS)
    set(list_file ${bqemu_SOURCE_DIR}/sim/src/chips/${chip}.clocks)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list_file})
    file(STRINGS ${list_file} lines REGEX "^[^#]")
    set(config "`verilator_config\n")
    foreach(line IN LISTS lines)
      separate_arguments(signals UNIX_COMMAND "${line}")
      list(POP_FRONT signals instance module register)
      if(NOT instance STREQUAL ".")
        string(APPEND config "no_inline -module \"${module}*\"\n"
                             "public_flat_rw -module \"${module}*\" -var \"clk_i\"\n")
      endif()
      foreach(signal IN LISTS signals)
        # A signal that lies deeper is a register, which probes.vlt shows.
        if(signal MATCHES "^u_core\\.([^.]*)$")
          string(APPEND config "public_flat_rd -module \"${chip}_core*\" -var \"${CMAKE_MATCH_1}\"\n")
        elseif(NOT signal MATCHES "\\.")
          string(APPEND config "public_flat_rd -module \"${chip}_die\" -var \"${signal}\"\n")
        endif()
      endforeach()
      list(JOIN signals " " signals)
      string(APPEND rows "    {\"${chip}\", \"${instance}\", \"${register}\", \"${signals}\"},\n")
    endforeach()
    file(CONFIGURE OUTPUT ${folder}/${chip}_clocks.vlt @ONLY CONTENT "${config}")
  endforeach()
  file(CONFIGURE OUTPUT ${folder}/block_lists.hpp @ONLY CONTENT [[
#pragma once

#include <string_view>

struct BlockListRow {
  std::string_view chip, instance, reset_register, woken_by;
};

inline constexpr BlockListRow kBlockLists[] = {
@rows@};
]])
endfunction()

# Writes <chip>_input_clock.sv for the inputs that can change on every clock.
function(bqemu_write_input_clock folder chip)
  file(READ ${bqemu_SOURCE_DIR}/rtl/${chip}/${chip}_die.sv die)
  string(REGEX MATCHALL "us_tick_i|gauge_tick_i|dq_i|sense_i|sb_mv_i" inputs "${die}")
  list(REMOVE_DUPLICATES inputs)
  list(TRANSFORM inputs REPLACE ".+" "${chip}_die.\\0 <= ${chip}_die.\\0")
  list(JOIN inputs ";\n    " assignments)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/input_clock.sv.in ${folder}/${chip}_input_clock.sv @ONLY)
endfunction()
