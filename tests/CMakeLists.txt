find_package(Catch2 REQUIRED)
find_package(fmt REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(Catch)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PRIVATE BQEMU_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC bqemu fmt::fmt Catch2::Catch2WithMain)
# Tests spend their time in the libraries; optimising their own code only slows the build.
target_compile_options(test_support INTERFACE -O0)
bqemu_warnings(test_support)
bqemu_compile_by_folder(test_support)

# Makes the calling folder's *.cpp files into the Catch2 program test_<topic>. Further arguments
# are libraries to link, and then any SOURCES from elsewhere.
# CTest names its cases "<topic>:<case>". A case fails if it checks nothing, or if Catch2 cannot
# find it by its name. The line for a skip is test::skip()'s.
function(bqemu_test_topic topic)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  cmake_parse_arguments(ARG "" "" SOURCES ${ARGN})
  add_executable(test_${topic} ${sources} ${ARG_SOURCES})
  target_link_libraries(test_${topic} PRIVATE test_support ${ARG_UNPARSED_ARGUMENTS})
  bqemu_warnings(test_${topic})
  bqemu_compile_by_folder(test_${topic})
  catch_discover_tests(test_${topic} TEST_PREFIX ${topic}:
                       PROPERTIES TIMEOUT 300 LABELS ${topic}
                                  FAIL_REGULAR_EXPRESSION "assertions: - none -|No tests ran"
                                  SKIP_REGULAR_EXPRESSION "Nothing failed, but the test was skipped")
endfunction()

# Each test class in the calling folder's *_test.py files becomes the test "<topic>:<class>".
function(bqemu_command_tests topic)
  if(NOT TARGET bqemu_cli)
    return()
  endif()
  file(GLOB files CONFIGURE_DEPENDS *_test.py)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(runner ${Python3_EXECUTABLE} -B ${PROJECT_SOURCE_DIR}/tests/support/run_class.py)
  set(environment BQEMU=$<TARGET_FILE:bqemu_cli> PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/sim/cli)
  execute_process(COMMAND ${runner} --list ${files} OUTPUT_VARIABLE pairs COMMAND_ERROR_IS_FATAL ANY)
  while(pairs)
    list(POP_FRONT pairs file class)
    add_test(NAME ${topic}:${class} COMMAND ${runner} ${file} ${class})
    set_tests_properties(${topic}:${class} PROPERTIES LABELS ${topic} TIMEOUT 300 SKIP_RETURN_CODE 77
                         ENVIRONMENT "${environment}")
  endwhile()
endfunction()

set(BQEMU_TEST_FOLDERS "*/*" CACHE STRING "The folders under tests/ to build, as a list of patterns")
foreach(pattern IN LISTS BQEMU_TEST_FOLDERS)
  file(GLOB topics CONFIGURE_DEPENDS ${pattern}/CMakeLists.txt)
  if(NOT topics)
    message(FATAL_ERROR "BQEMU_TEST_FOLDERS: tests/${pattern} has no tests")
  endif()
  foreach(topic IN LISTS topics)
    cmake_path(GET topic PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endforeach()
