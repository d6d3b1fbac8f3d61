if(POLICY CMP0144)
  cmake_policy(SET CMP0144 NEW)  # VERILATOR_ROOT is meant as a place to look
endif()
find_package(verilator 5.006 REQUIRED HINTS $ENV{VERILATOR_ROOT} ${VERILATOR_ROOT})
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
include(cmake/bqemu-zip.cmake)
find_package(nlohmann_json QUIET)
if(NOT TARGET bqemu::zip OR NOT TARGET nlohmann_json::nlohmann_json)
  message(FATAL_ERROR "bqemu needs libzip and nlohmann's JSON. On Debian, install libzip-dev and nlohmann-json3-dev.")
endif()
include(cmake/verilate_rtl.cmake)
include(cmake/fast_clock.cmake)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
bqemu_write_block_lists(${generated})
foreach(chip IN LISTS BQEMU_CHIPS)
  bqemu_write_input_clock(${generated} ${chip})
  bqemu_verilate(bqemu_rtl TOP ${chip}_die CHIP ${chip} ARGS ${CMAKE_CURRENT_SOURCE_DIR}/waves/probes.vlt
                 ${generated}/${chip}_clocks.vlt ${generated}/${chip}_input_clock.sv)
endforeach()
include(cmake/board_models.cmake)
bqemu_verilate_boards(bqemu_rtl)
bqemu_write_die_clocks(bqemu_rtl ${generated}/die_clocks.hpp)
bqemu_write_rtl_enums(${generated}/rtl_enums.hpp)

list(TRANSFORM BQEMU_CHIPS REPLACE "(.+)" "CHIP(\\1)" OUTPUT_VARIABLE each_chip)
list(JOIN each_chip " " each_chip)
file(CONFIGURE OUTPUT generated/chip_list.hpp @ONLY
     CONTENT "#pragma once\n\n#define BQEMU_FOR_EACH_CHIP(CHIP) @each_chip@\n")

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bqemu STATIC ${library_sources})
add_library(bqemu::bqemu ALIAS bqemu)
target_include_directories(bqemu PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE src ${generated})
target_compile_features(bqemu PUBLIC cxx_std_20)
target_link_libraries(bqemu PRIVATE $<BUILD_INTERFACE:bqemu_rtl> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
                      bqemu::zip fmt::fmt ZLIB::ZLIB Threads::Threads)
bqemu_warnings(bqemu)
bqemu_compile_by_folder(bqemu)
# The chips' files are alike, down to their local names.
foreach(chip IN LISTS BQEMU_CHIPS)
  set_source_files_properties(src/chips/${chip}.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endforeach()

# Unoptimised, as in a parent project without a build type, the simulator is ten times slower.
# Position-independent code would otherwise keep Verilator's many small functions from inlining.
foreach(target bqemu bqemu_rtl)
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2> -fno-semantic-interposition)
endforeach()

add_subdirectory(arduino)

if(BQEMU_BUILD_CLI)
  add_subdirectory(cli)
  include(cmake/shared_library.cmake)
  include(cmake/install.cmake)
endif()
