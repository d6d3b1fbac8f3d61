bqemu_test_topic(counters)
