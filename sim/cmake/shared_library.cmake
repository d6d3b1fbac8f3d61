# libbqemu_c.so: the C API alone, for other languages. Under the static library's name it would take
# that one's place in every link with -lbqemu.
add_library(bqemu_c SHARED "$<FILTER:$<TARGET_OBJECTS:bqemu>,INCLUDE,(/src/hal/|/unity_hal_)[^/]*$>")
set(exports ${CMAKE_CURRENT_LIST_DIR}/c_api.map)
set_target_properties(bqemu_c PROPERTIES LINKER_LANGUAGE CXX LINK_DEPENDS ${exports})
target_link_libraries(bqemu_c PRIVATE bqemu)
# It closes its benches as their threads end, so it must not be unloaded before.
target_link_options(bqemu_c PRIVATE LINKER:--version-script=${exports} LINKER:-z,nodelete)
