# The files of rtl/<chip>.f, as absolute paths.
function(bqemu_rtl_files result chip)
  set(list_file ${bqemu_SOURCE_DIR}/rtl/${chip}.f)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list_file})
  file(STRINGS ${list_file} files)
  list(TRANSFORM files PREPEND ${bqemu_SOURCE_DIR}/)
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# bqemu_verilate(<library> TOP <module> [PREFIX <class>] [CHIP <chip>] [SOURCES ...] [ARGS ...])
#
# Adds the class V<module> to an object library, creating that if need be. CHIP stands for the
# chip's file list. Linking the library gives its headers, as system headers.
#
# A preset may define bqemu_adapt_model(<library> <top> <chip>), which changes the lists `sources`
# and `arguments` of every model.
function(bqemu_verilate library)
  cmake_parse_arguments(ARG "" "TOP;PREFIX;CHIP" "SOURCES;ARGS" ${ARGN})
  if(NOT ARG_PREFIX)
    set(ARG_PREFIX V${ARG_TOP})
  endif()
  if(ARG_CHIP)
    bqemu_rtl_files(chip_files ${ARG_CHIP})
  endif()
  if(NOT TARGET ${library})
    add_library(${library} OBJECT)
    # A clock is one function over hundreds of small variables. The first two passes join byte-wide
    # accesses into wider ones, and a wide load stalls until the bytes just stored have reached the
    # cache. The others move values far from their use, and run out of registers.
    set(passes store-merging tree-vectorize tree-pre tree-sink code-hoisting gcse thread-jumps)
    list(TRANSFORM passes PREPEND -fno-)
    target_compile_options(${library} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:${passes}>")
  endif()

  set(sources ${chip_files} ${ARG_SOURCES})
  set(arguments ${ARG_ARGS})
  if(COMMAND bqemu_adapt_model)
    bqemu_adapt_model(${library} ${ARG_TOP} "${ARG_CHIP}")
  endif()
  # -fno-split keeps each always block whole, which saves branches.
  verilate(${library} TOP_MODULE ${ARG_TOP} PREFIX ${ARG_PREFIX} SOURCES ${sources}
           VERILATOR_ARGS -O3 -fno-split --x-assign fast --x-initial fast ${arguments})

  # Verilator's run-time is compiled once, in bqemu_rtl.
  if(NOT library STREQUAL bqemu_rtl)
    get_target_property(sources ${library} SOURCES)
    list(FILTER sources EXCLUDE REGEX "/include/verilated[a-z_]*\\.cpp$")
    set_target_properties(${library} PROPERTIES SOURCES "${sources}")
  endif()
  bqemu_compile_by_folder(${library})
  get_target_property(includes ${library} INTERFACE_INCLUDE_DIRECTORIES)
  set_target_properties(${library} PROPERTIES INTERFACE_SYSTEM_INCLUDE_DIRECTORIES "${includes}")
endfunction()

# Writes a header with the member names of every enum under rtl/, so that waveforms show states in
# the RTL's own words. The enums use the default encoding.
function(bqemu_write_rtl_enums header)
  file(GLOB files CONFIGURE_DEPENDS ${bqemu_SOURCE_DIR}/rtl/*/*.sv)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(enum_pattern "typedef enum[^{]*{([^}]*)} *([a-z_0-9]+)")
  set(rows "")
  foreach(file IN LISTS files)
    cmake_path(GET file STEM module)
    file(READ ${file} text)
    string(REGEX REPLACE "//[^\n]*" "" text "${text}")
    string(REGEX MATCHALL "${enum_pattern}" enums "${text}")
    foreach(enum IN LISTS enums)
      string(REGEX REPLACE "[,\n]" " " enum "${enum}")
      string(REGEX REPLACE "${enum_pattern}" "    {\"${module}.\\2\", \"\\1\"},\n" row "${enum}")
      string(APPEND rows "${row}")
    endforeach()
  endforeach()
  file(CONFIGURE OUTPUT ${header} @ONLY CONTENT [[
#pragma once

struct RtlEnum {
  const char* name;
  const char* members;
};

inline constexpr RtlEnum kRtlEnums[] = {
@rows@};
]])
endfunction()
