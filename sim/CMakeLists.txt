find_package(fmt REQUIRED)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bqemu STATIC ${library_sources})
add_library(bqemu::bqemu ALIAS bqemu)
target_include_directories(bqemu PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE src)
target_compile_features(bqemu PUBLIC cxx_std_20)
target_link_libraries(bqemu PRIVATE fmt::fmt)
bqemu_warnings(bqemu)
