# pace.cpp with the library of the sources in RELEASED, and their command.
cmake_minimum_required(VERSION 3.22)
project(released_pace CXX)
set(CMAKE_CXX_FLAGS_RELEASE -O2)
set(BQEMU_BUILD_CLI ON CACHE BOOL "" FORCE)
add_subdirectory(${RELEASED} bqemu)
add_executable(pace ../pace.cpp)
target_link_libraries(pace PRIVATE bqemu::bqemu)
