# For the mutation preset: the netlists that mutants.py has written take the place of the RTL.
if(NOT EXISTS ${PROJECT_BINARY_DIR}/mutants.json)
  message(FATAL_ERROR "There are no mutants in ${PROJECT_BINARY_DIR}. `make mutation` writes them.")
endif()

function(bqemu_adapt_model library top chip)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  if(top MATCHES "_die$")
    set(design ${chip})
    set(sources "")
  elseif(top MATCHES "^bq_(store|control)")
    set(design ${CMAKE_MATCH_1})
    set(sources "")
    list(FILTER arguments EXCLUDE REGEX "^-G")  # a netlist has no parameters
  elseif(top STREQUAL bq_board_logic)
    set(design control)
    list(FILTER sources EXCLUDE REGEX "/bq_control_port\\.sv$")
  else()
    return()
  endif()
  set(sources ${sources} ${here}/mutant_pkg.sv ${here}/mutant_switches.sv ${PROJECT_BINARY_DIR}/${design}.v
      PARENT_SCOPE)
  set(arguments -Wno-lint -Wno-style -Wno-UNOPTFLAT ${here}/netlist.vlt ${arguments} PARENT_SCOPE)
endfunction()
