# Drivers in three styles, and their tests. Copy this folder anywhere to start a project of your own.
cmake_minimum_required(VERSION 3.22)
project(gauge_drivers LANGUAGES C CXX)

set(BQEMU_GIT_URL "" CACHE STRING "Fetch bqemu from this repository instead of finding it installed")
set(BQEMU_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")
if(BQEMU_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(bqemu GIT_REPOSITORY ${BQEMU_GIT_URL} GIT_TAG ${BQEMU_GIT_TAG})
  FetchContent_MakeAvailable(bqemu)
else()
  find_package(bqemu REQUIRED)
endif()
find_package(Catch2 REQUIRED)

add_executable(driver_test hdq.c hdq_interrupts.c hdq_uart.c sdq.c hdq_test.cpp sdq_test.cpp)
target_link_libraries(driver_test PRIVATE bqemu::bqemu Catch2::Catch2WithMain)

enable_testing()
add_test(NAME drivers COMMAND driver_test)
