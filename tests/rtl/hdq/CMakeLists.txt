bqemu_test_topic(hdq)
