# The wheel, as pyproject.toml builds it: the extension, and bqemu installed inside the package.
cmake_minimum_required(VERSION 3.22)
project(bqemu_python LANGUAGES C CXX)

set(BQEMU_PREFIX "" CACHE PATH "Take bqemu from where it is installed, instead of building it")
set(CMAKE_CXX_FLAGS_RELEASE -O2)

if(BQEMU_PREFIX)
  find_package(bqemu REQUIRED PATHS ${BQEMU_PREFIX} NO_DEFAULT_PATH)
  install(DIRECTORY ${BQEMU_PREFIX}/ DESTINATION . USE_SOURCE_PERMISSIONS)
else()
  set(BQEMU_BUILD_CLI ON)
  set(CMAKE_INSTALL_LIBDIR lib)
  set(CMAKE_INSTALL_RPATH $ORIGIN/../lib)
  add_subdirectory(../.. bqemu)
endif()

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_native native.cpp)
target_compile_options(_native PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                       $<$<BOOL:${BQEMU_WERROR}>:-Werror>)
target_link_libraries(_native PRIVATE bqemu::bqemu)
# Another extension may bring a Verilator run-time of its own.
target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(_native PROPERTIES INSTALL_RPATH $ORIGIN/lib)

install(TARGETS _native DESTINATION .)

# Few systems have these two libraries, and Debian has no static ones, so the wheel takes them along.
install(CODE [[
  file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${CMAKE_INSTALL_PREFIX}/bin/bqemu RESOLVED_DEPENDENCIES_VAR found
       PRE_INCLUDE_REGEXES "^lib(fmt|zip)[.]so" PRE_EXCLUDE_REGEXES ".")
  foreach(library IN LISTS found)
    cmake_path(GET library FILENAME name)
    file(COPY_FILE ${library} ${CMAKE_INSTALL_PREFIX}/lib/${name})
  endforeach()
]])
foreach(library fmt zip)
  install(FILES /usr/share/doc/lib${library}-dev/copyright DESTINATION lib RENAME lib${library}.copyright OPTIONAL)
endforeach()
