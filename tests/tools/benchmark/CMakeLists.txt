add_executable(benchmark EXCLUDE_FROM_ALL benchmark.cpp)
target_link_libraries(benchmark PRIVATE test_support)
bqemu_warnings(benchmark)

add_executable(pace EXCLUDE_FROM_ALL pace.cpp)
target_link_libraries(pace PRIVATE bqemu)
bqemu_warnings(pace)
