bqemu_verilate(checkers_rtl TOP checkers_harness CHIP checkers SOURCES checkers_harness.sv)

add_library(checkers_verdicts STATIC verdicts/verdicts.cpp)
target_include_directories(checkers_verdicts PUBLIC .)
target_link_libraries(checkers_verdicts PRIVATE checkers_rtl PUBLIC bqemu fmt::fmt)
target_compile_options(checkers_verdicts PUBLIC -O0)
bqemu_warnings(checkers_verdicts)

bqemu_test_topic(checkers checkers_verdicts)

# The timing sweep's own program, so that the points are the same, with another trial.
set(sweep ${PROJECT_SOURCE_DIR}/tests/tools/sweep)
file(GLOB sweep_sources CONFIGURE_DEPENDS ${sweep}/*.cpp)
list(REMOVE_ITEM sweep_sources ${sweep}/trial.cpp)
add_executable(checkers_sweep ${sweep_sources} sweep/trial.cpp)
target_include_directories(checkers_sweep PRIVATE ${sweep})
target_link_libraries(checkers_sweep PRIVATE checkers_verdicts)
bqemu_warnings(checkers_sweep)
bqemu_compile_by_folder(checkers_sweep)

set(name "checkers:they agree with the monitor at every point of the timing sweep")
add_test(NAME ${name} COMMAND checkers_sweep sweep.svg)
set_tests_properties(${name} PROPERTIES LABELS checkers TIMEOUT 300)
