find_package(Catch2 REQUIRED)
find_package(fmt REQUIRED)
include(Catch)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  list(FILTER support_sources EXCLUDE REGEX "/main\\.cpp$")
  set(catch_library Catch2::Catch2WithMain)
else()
  set(catch_library Catch2::Catch2)
endif()

add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PRIVATE BQEMU_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC bqemu fmt::fmt ${catch_library})
# Tests spend their time in the library; optimising their own code only slows the build.
target_compile_options(test_support PUBLIC -O0)
bqemu_warnings(test_support)

# Makes the calling folder's *.cpp files into the Catch2 program test_<topic>. Further arguments
# are libraries to link. CTest names its cases "<topic>: <case>".
function(bqemu_test_topic topic)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${topic} ${sources})
  target_link_libraries(test_${topic} PRIVATE test_support ${ARGN})
  bqemu_warnings(test_${topic})
  bqemu_compile_by_folder(test_${topic})
  catch_discover_tests(test_${topic} TEST_PREFIX "${topic}: "
                       PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:" TIMEOUT 300 LABELS ${topic})
endfunction()

file(GLOB topics CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(topic IN LISTS topics)
  cmake_path(GET topic PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
