# For find_package(bqemu). The library is C++ inside, so a C project needs that linker too.
enable_language(CXX)

include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(Threads)
find_dependency(ZLIB)
include(${CMAKE_CURRENT_LIST_DIR}/bqemu-targets.cmake)
