add_executable(benchmark EXCLUDE_FROM_ALL benchmark.cpp cxxrtl_die.cpp)
target_link_libraries(benchmark PRIVATE test_support)
bqemu_warnings(benchmark)

add_executable(pace EXCLUDE_FROM_ALL pace.cpp)
target_link_libraries(pace PRIVATE bqemu)
bqemu_warnings(pace)

# The dies again, as Yosys translates them to C++.
set(BQEMU_YOSYS_INCLUDE /usr/share/yosys/include CACHE PATH "Holds backends/cxxrtl")
add_library(cxx_rtl OBJECT EXCLUDE_FROM_ALL)
foreach(chip bq2019 bq2023 bq2016)
  bqemu_rtl_files(files ${chip})
  add_custom_command(OUTPUT ${chip}.cc DEPENDS ${files} VERBATIM
                     COMMAND yosys -q -p "hierarchy -top ${chip}_die; proc; flatten; opt"
                             -p "write_cxxrtl -g2 -namespace ${chip} ${chip}.cc" ${files})
  target_sources(cxx_rtl PRIVATE ${chip}.cc)
endforeach()
file(CONFIGURE OUTPUT capi.cc CONTENT "#include <cxxrtl_capi.cc>\n")
target_sources(cxx_rtl PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/capi.cc)
# Yosys 0.23 has the run-time in backends/cxxrtl, and later versions in folders below it.
set(cxxrtl ${BQEMU_YOSYS_INCLUDE}/backends/cxxrtl)
target_include_directories(cxx_rtl SYSTEM PUBLIC ${BQEMU_YOSYS_INCLUDE} ${cxxrtl} ${cxxrtl}/runtime
                           ${cxxrtl}/runtime/cxxrtl/capi)
target_compile_options(cxx_rtl PRIVATE -O3 -fno-semantic-interposition -DNDEBUG)

target_link_libraries(benchmark PRIVATE cxx_rtl)
set_source_files_properties(cxxrtl_die.cpp PROPERTIES COMPILE_OPTIONS -O2)
