find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# `bqemu rtl` finds the RTL from its own place: installed beside bin/, or by a link in the build.
include(GNUInstallDirs)
file(RELATIVE_PATH bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/rtl ${PROJECT_BINARY_DIR}/bqemu-rtl SYMBOLIC)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(bqemu_cli ${sources})
set_target_properties(bqemu_cli PROPERTIES OUTPUT_NAME bqemu
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(bqemu_cli PRIVATE BQEMU_VERSION="${PROJECT_VERSION}"
                           BQEMU_INSTALLED_DATA="${bin_to_data}/bqemu")
target_include_directories(bqemu_cli PRIVATE ../src)
# The command only parses and prints; optimising CLI11 would triple its build time.
target_compile_options(bqemu_cli PRIVATE -O0)
target_link_libraries(bqemu_cli PRIVATE bqemu CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
bqemu_warnings(bqemu_cli)
bqemu_compile_by_folder(bqemu_cli)
