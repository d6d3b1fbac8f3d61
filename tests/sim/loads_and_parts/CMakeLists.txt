bqemu_test_topic(stimulus)
