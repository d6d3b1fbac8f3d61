bqemu_test_topic(units)
