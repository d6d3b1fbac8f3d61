bqemu_test_topic(simulator)
