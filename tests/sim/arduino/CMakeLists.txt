bqemu_test_topic(arduino bqemu::arduino)

# The example. `make package-test` builds it outside the checkout as well.
file(GLOB example CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sim/examples/arduino/*.cpp)
add_executable(test_arduino_example ${example})
target_link_libraries(test_arduino_example PRIVATE bqemu::arduino)
bqemu_warnings(test_arduino_example)
add_test(NAME arduino:example COMMAND test_arduino_example)
set_tests_properties(arduino:example PROPERTIES LABELS arduino)

foreach(clocks wrapping plain)
  add_executable(test_sketch_${clocks} sketch/released_sketch.cpp)
  target_link_libraries(test_sketch_${clocks} PRIVATE bqemu::arduino)
  bqemu_warnings(test_sketch_${clocks})
  add_test(NAME arduino:sketch_${clocks} COMMAND test_sketch_${clocks})
  set_tests_properties(arduino:sketch_${clocks} PROPERTIES LABELS arduino)
endforeach()
target_compile_definitions(test_sketch_plain PRIVATE BQEMU_PLAIN_CLOCKS)
