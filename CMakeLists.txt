cmake_minimum_required(VERSION 3.22)
project(bqemu VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "TI bq2019, bq2023 and bq2016 battery gauges in SystemVerilog")

option(BQEMU_BUILD_CLI "Build the bqemu command, and the install rules" ${PROJECT_IS_TOP_LEVEL})
option(BQEMU_BUILD_TESTS "Build the regression" ${PROJECT_IS_TOP_LEVEL})
option(BQEMU_WERROR "Treat compiler warnings as errors" OFF)
option(BQEMU_UNITY "Compile the files of each folder in one go" ON)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
endif()
set(CMAKE_CXX_FLAGS_RELEASE -O2)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

file(STRINGS rtl/chips.txt BQEMU_CHIPS)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS rtl/chips.txt)

# For code written here. Verilator's output is built without these.
function(bqemu_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                         $<$<BOOL:${BQEMU_WERROR}>:-Werror>)
endfunction()

# Compiles each folder of a target as one file. Most of the time goes into parsing library headers,
# so this makes the build, and clang-tidy, several times faster. The price is that two files of one
# folder cannot use the same local name.
function(bqemu_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BQEMU_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    if(source MATCHES "\\.cpp$")
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

add_subdirectory(sim)
if(BQEMU_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
