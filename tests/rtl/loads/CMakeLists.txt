bqemu_test_topic(loads)
