# `make fuzz` builds this with the sanitize preset.
add_executable(fuzz_readers EXCLUDE_FROM_ALL fuzz_readers.cpp)
target_link_libraries(fuzz_readers PRIVATE test_support)
bqemu_warnings(fuzz_readers)
