foreach(class Layers Enums FolderBuild Clean)
  add_test(NAME tools:${class} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/tools_test.py -v ${class})
  set_tests_properties(tools:${class} PROPERTIES LABELS tools TIMEOUT 300 SKIP_REGULAR_EXPRESSION "SKIPPED:")
endforeach()
