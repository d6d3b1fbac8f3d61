add_executable(benchmark EXCLUDE_FROM_ALL benchmark.cpp)
target_link_libraries(benchmark PRIVATE test_support)
bqemu_warnings(benchmark)
