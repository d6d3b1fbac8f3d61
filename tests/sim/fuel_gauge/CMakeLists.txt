# The example fuel gauge for a day and a half; `make fuel-gauge` gives it three weeks at each corner.
set(example ${PROJECT_SOURCE_DIR}/sim/examples/fuel_gauge)
set(drivers ${PROJECT_SOURCE_DIR}/sim/examples/drivers)

add_library(life_test_objects OBJECT ${example}/life_test.c ${example}/plot.c ${drivers}/hdq.c)
target_include_directories(life_test_objects PUBLIC ${example} ${drivers})
target_link_libraries(life_test_objects PUBLIC bqemu m)
bqemu_warnings(life_test_objects)

add_executable(life_test ${example}/gauge.c)
target_link_libraries(life_test PRIVATE life_test_objects)
bqemu_warnings(life_test)
add_test(NAME "fuel_gauge:the example passes" COMMAND life_test 1.5 typical)

# Puts a classic mistake into a copy of gauge.c. The test must then fail in these words.
function(add_mistake name right wrong failure)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${example}/gauge.c)
  file(READ ${example}/gauge.c source)
  string(REPLACE "${right}" "${wrong}" mistaken "${source}")
  if(mistaken STREQUAL source)
    message(FATAL_ERROR "gauge.c no longer has `${right}`")
  endif()
  string(MAKE_C_IDENTIFIER "${name}" target)
  file(CONFIGURE OUTPUT ${target}.c CONTENT "${mistaken}" @ONLY)
  add_executable(${target} ${CMAKE_CURRENT_BINARY_DIR}/${target}.c)
  target_link_libraries(${target} PRIVATE life_test_objects)
  add_test(NAME "fuel_gauge:its test finds ${name}" COMMAND ${target} 3 typical)
  set_tests_properties("fuel_gauge:its test finds ${name}" PROPERTIES PASS_REGULAR_EXPRESSION "FAIL after .*${failure}")
endfunction()

add_mistake("a missed wrap" "now.counters[i] >= kClearFrom" "now.counters[i] >= 2 * kClearFrom" "the gauge says")
add_mistake("a torn read" "!bq2019_read_counter(kCounterAddresses[i], &now.counters[i])"
            "!hdq_read(kCounterAddresses[i], (uint8_t*)&now.counters[i]) ||
             !hdq_read(kCounterAddresses[i] + 1, (uint8_t*)&now.counters[i] + 1)" "torn read")
add_mistake("a save that is not safe" "return record->sequence % 2" "return 0 * record->sequence" "the gauge says")

get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES LABELS fuel_gauge TIMEOUT 300)
