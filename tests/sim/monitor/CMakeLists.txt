bqemu_test_topic(monitor)
