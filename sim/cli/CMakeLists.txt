find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(bqemu_cli ${sources})
set_target_properties(bqemu_cli PROPERTIES OUTPUT_NAME bqemu
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(bqemu_cli PRIVATE BQEMU_VERSION="${PROJECT_VERSION}")
# The command only parses and prints; optimising CLI11 would triple its build time.
target_compile_options(bqemu_cli PRIVATE -O0)
target_link_libraries(bqemu_cli PRIVATE bqemu CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
bqemu_warnings(bqemu_cli)
bqemu_compile_by_folder(bqemu_cli)
