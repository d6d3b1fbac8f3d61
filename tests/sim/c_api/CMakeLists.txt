# A C program with the example drivers. `make package-test` builds it by pkg-config as well.
set(drivers ${PROJECT_SOURCE_DIR}/sim/examples/drivers)
add_executable(test_c_api c_api_test.c ${drivers}/hdq.c ${drivers}/sdq.c)
target_include_directories(test_c_api PRIVATE ${drivers})
target_link_libraries(test_c_api PRIVATE bqemu)
bqemu_warnings(test_c_api)
add_test(NAME c_api COMMAND test_c_api WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(c_api PROPERTIES LABELS c_api TIMEOUT 300)
