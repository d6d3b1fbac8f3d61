# For find_package(bqemu). The library is C++ inside, so a C project needs that linker too.
enable_language(CXX)

include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Threads)
find_dependency(ZLIB)
include(${CMAKE_CURRENT_LIST_DIR}/bqemu-zip.cmake)
if(NOT TARGET bqemu::zip)
  set(bqemu_FOUND FALSE)
  set(bqemu_NOT_FOUND_MESSAGE "bqemu needs libzip. On Debian, install libzip-dev.")
  return()
endif()
include(${CMAKE_CURRENT_LIST_DIR}/bqemu-targets.cmake)
