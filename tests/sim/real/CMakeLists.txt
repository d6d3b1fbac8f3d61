bqemu_test_topic(real)
