bqemu_test_topic(causes)
target_include_directories(test_causes PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)
