# A fuel gauge and its test. Copy this folder with ../drivers, which has the HDQ driver.
cmake_minimum_required(VERSION 3.22)
project(fuel_gauge LANGUAGES C CXX)

find_package(bqemu REQUIRED)
add_executable(life_test life_test.c plot.c gauge.c ../drivers/hdq.c)
target_include_directories(life_test PRIVATE ../drivers)
target_link_libraries(life_test PRIVATE bqemu::bqemu m)

enable_testing()
foreach(corner typical fast slow)
  add_test(NAME ${corner} COMMAND life_test 21 ${corner} ${corner}.svg)
endforeach()
