bqemu_test_topic(arduino bqemu::arduino)

# The example. `make package-test` builds it outside the checkout as well.
file(GLOB example CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sim/examples/arduino/*.cpp)
add_executable(test_arduino_example ${example})
target_link_libraries(test_arduino_example PRIVATE bqemu::arduino)
bqemu_warnings(test_arduino_example)
add_test(NAME arduino:example COMMAND test_arduino_example)
set_tests_properties(arduino:example PROPERTIES LABELS arduino)
