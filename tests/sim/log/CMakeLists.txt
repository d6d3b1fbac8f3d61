bqemu_test_topic(log)
target_include_directories(test_log PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)
