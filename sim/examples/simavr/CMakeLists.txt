# avr_bench runs compiled AVR firmware under simavr, with one pin on the simulated bus.
# It needs the packages libsimavr-dev, libelf-dev, libcli11-dev and pkg-config.
cmake_minimum_required(VERSION 3.22)
project(avr_bench LANGUAGES CXX)

if(NOT TARGET bqemu::bqemu)
  find_package(bqemu REQUIRED)
endif()
find_package(CLI11 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(simavr REQUIRED IMPORTED_TARGET simavr)

add_executable(avr_bench avr_bench.cpp)
target_link_libraries(avr_bench PRIVATE bqemu::bqemu CLI11::CLI11 PkgConfig::simavr)
