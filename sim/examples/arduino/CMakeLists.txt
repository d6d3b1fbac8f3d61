# An Arduino library and its test. Copy this folder anywhere, and put your library in its place.
cmake_minimum_required(VERSION 3.22)
project(arduino_library LANGUAGES CXX)

find_package(bqemu REQUIRED)
add_executable(library_test library_test.cpp HdqGauge.cpp)
target_link_libraries(library_test PRIVATE bqemu::arduino)
