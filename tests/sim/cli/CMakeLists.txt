# These run the bqemu command as a user does. CTest names each test class "cli:<class>".
find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB files CONFIGURE_DEPENDS *_test.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
foreach(file IN LISTS files)
  file(STRINGS ${file} classes REGEX "^class [A-Za-z]+\\(CommandTest\\)")
  list(TRANSFORM classes REPLACE "^class ([A-Za-z]+).*" "\\1")
  foreach(class IN LISTS classes)
    add_test(NAME cli:${class} COMMAND Python3::Interpreter -B ${file} -v ${class})
    set_tests_properties(cli:${class} PROPERTIES LABELS cli TIMEOUT 300 SKIP_REGULAR_EXPRESSION "SKIPPED:"
                         ENVIRONMENT BQEMU=$<TARGET_FILE:bqemu_cli>)
  endforeach()
endforeach()
