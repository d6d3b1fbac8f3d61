# bqemu_relink_tests(<name> <topic>...)
#
# Links the tests of each topic again, as <name>_<topic>, with the models of the library <name>_rtl.
# The target <name>_tests builds them all, and relinked.py runs them.
function(bqemu_relink_tests name)
  set(sim ${PROJECT_SOURCE_DIR}/sim)
  set_target_properties(${name}_rtl PROPERTIES EXCLUDE_FROM_ALL ON)
  target_compile_options(${name}_rtl PRIVATE -fno-semantic-interposition)

  # Whatever includes a model's header is compiled again. The linker prefers it to the library's.
  file(GLOB_RECURSE chips CONFIGURE_DEPENDS ${sim}/src/verilated/*.cpp ${sim}/src/chips/*.cpp)
  add_library(${name}_chips OBJECT EXCLUDE_FROM_ALL ${chips})
  set(recompiled ${name}_chips)

  add_custom_target(${name}_tests)
  foreach(topic IN LISTS ARGN)
    set(sources $<TARGET_OBJECTS:test_${topic}>)
    if(topic MATCHES "^(board|ports|timing)$")
      get_target_property(sources test_${topic} SOURCES)
      foreach(source IN LISTS sources)
        get_source_file_property(options ${source} TARGET_DIRECTORY test_${topic} COMPILE_OPTIONS)
        if(options)
          set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS ${options})
        endif()
      endforeach()
      list(APPEND recompiled ${name}_${topic})
    endif()
    add_executable(${name}_${topic} EXCLUDE_FROM_ALL ${sources})
    target_link_libraries(${name}_${topic} PRIVATE ${name}_chips ${name}_rtl test_support)
    add_dependencies(${name}_tests ${name}_${topic} test_${topic})
  endforeach()

  target_link_libraries(${name}_chips PRIVATE ${name}_rtl bqemu fmt::fmt)
  foreach(target IN LISTS recompiled)
    target_include_directories(${target} PRIVATE ${sim}/src ${PROJECT_BINARY_DIR}/sim/generated
                               ${PROJECT_SOURCE_DIR}/tests)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
    bqemu_compile_by_folder(${target})
  endforeach()
endfunction()
