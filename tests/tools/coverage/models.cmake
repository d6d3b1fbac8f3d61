# For the coverage preset: every model counts what it does.
add_compile_definitions(BQEMU_COVERAGE)
include_directories(${CMAKE_CURRENT_LIST_DIR})

function(bqemu_adapt_model library top chip)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  list(REMOVE_ITEM arguments --assert -DBQ_CONTRACTS)  # a broken contract is nothing to reach
  # Small C++ functions compile many times faster.
  list(APPEND arguments --coverage-line --output-split-cfuncs 300 ${here}/transition_monitor.sv -D${top})
  # The others run on every clock, where counting toggles would take too long.
  if(top MATCHES "_die$|^cells_harness$")
    list(APPEND arguments --coverage-toggle)
  endif()
  set(arguments ${arguments} PARENT_SCOPE)
  target_compile_options(${library} PRIVATE -O1 "SHELL:-include '${here}/plain_counters.hpp'")
endfunction()
