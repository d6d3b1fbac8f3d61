# Built only by `make fuzz`. The readers are compiled again with sanitizers, and the linker takes
# these in place of the library's.
set(src ${PROJECT_SOURCE_DIR}/sim/src)
file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${src}/support/*.cpp ${src}/script/*.cpp ${src}/log/*.cpp
     ${src}/capture/*.cpp ${src}/monitor/*.cpp)
set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)

add_library(sanitized_readers OBJECT EXCLUDE_FROM_ALL ${readers})
target_include_directories(sanitized_readers PRIVATE ${src})
target_compile_definitions(sanitized_readers PRIVATE _GLIBCXX_ASSERTIONS)
target_compile_options(sanitized_readers PUBLIC ${sanitizers} -O0 -g1)
target_link_options(sanitized_readers PUBLIC ${sanitizers})
target_link_libraries(sanitized_readers PUBLIC bqemu fmt::fmt)
bqemu_compile_by_folder(sanitized_readers)

add_executable(fuzz_readers EXCLUDE_FROM_ALL fuzz_readers.cpp)
target_link_libraries(fuzz_readers PRIVATE sanitized_readers test_support)
bqemu_warnings(fuzz_readers)
