bqemu_test_topic(packs)
