bqemu_test_topic(bq2023)
