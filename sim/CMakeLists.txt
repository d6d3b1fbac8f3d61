if(POLICY CMP0144)
  cmake_policy(SET CMP0144 NEW)  # VERILATOR_ROOT is meant as a place to look
endif()
find_package(verilator 5.006 REQUIRED HINTS $ENV{VERILATOR_ROOT} ${VERILATOR_ROOT})
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(BQEMU_ZIP_LIBRARY zip REQUIRED)
include(cmake/verilate_rtl.cmake)

foreach(chip IN LISTS BQEMU_CHIPS)
  bqemu_verilate(bqemu_rtl TOP ${chip}_die CHIP ${chip} ARGS ${CMAKE_CURRENT_SOURCE_DIR}/waves/probes.vlt)
endforeach()
include(cmake/board_models.cmake)
bqemu_verilate_boards(bqemu_rtl)
bqemu_write_rtl_enums(${CMAKE_CURRENT_BINARY_DIR}/generated/rtl_enums.hpp)

list(TRANSFORM BQEMU_CHIPS REPLACE "(.+)" "CHIP(\\1)" OUTPUT_VARIABLE each_chip)
list(JOIN each_chip " " each_chip)
file(CONFIGURE OUTPUT generated/chip_list.hpp @ONLY
     CONTENT "#pragma once\n\n#define BQEMU_FOR_EACH_CHIP(CHIP) @each_chip@\n")

# GTKWave's FST writer, from the copy that comes with Verilator.
find_path(BQEMU_FST_DIR fstapi.c REQUIRED HINTS ${VERILATOR_ROOT}/include/gtkwave
          PATHS /usr/share/verilator/include/gtkwave)
add_library(bqemu_fst OBJECT ${BQEMU_FST_DIR}/fstapi.c ${BQEMU_FST_DIR}/fastlz.c ${BQEMU_FST_DIR}/lz4.c)
target_compile_definitions(bqemu_fst PRIVATE FST_CONFIG_INCLUDE="fst_config.h")
target_compile_options(bqemu_fst PRIVATE -O1 -w)
target_include_directories(bqemu_fst SYSTEM PUBLIC ${BQEMU_FST_DIR})
target_link_libraries(bqemu_fst PRIVATE ZLIB::ZLIB)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bqemu STATIC ${library_sources})
add_library(bqemu::bqemu ALIAS bqemu)
target_include_directories(bqemu PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE src ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_compile_features(bqemu PUBLIC cxx_std_20)
target_link_libraries(bqemu PRIVATE $<BUILD_INTERFACE:bqemu_rtl> $<BUILD_INTERFACE:bqemu_fst>
                      $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> ${BQEMU_ZIP_LIBRARY}
                      fmt::fmt ZLIB::ZLIB Threads::Threads)
bqemu_warnings(bqemu)
bqemu_compile_by_folder(bqemu)

# Unoptimised, as in a parent project without a build type, the simulator is ten times slower.
# Position-independent code would otherwise keep Verilator's many small functions from inlining.
foreach(target bqemu bqemu_rtl)
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2> -fno-semantic-interposition)
endforeach()

add_subdirectory(arduino)

if(BQEMU_BUILD_CLI)
  add_subdirectory(cli)
  include(cmake/install.cmake)
endif()
