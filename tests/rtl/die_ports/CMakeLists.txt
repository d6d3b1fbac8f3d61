bqemu_test_topic(ports)
target_include_directories(test_ports PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)
target_include_directories(test_ports SYSTEM PRIVATE $<TARGET_PROPERTY:bqemu_rtl,INTERFACE_INCLUDE_DIRECTORIES>)
