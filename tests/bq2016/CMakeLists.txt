bqemu_verilate(bq2016_top_rtl TOP bq2016 CHIP bq2016 ARGS -GClkHz=4000000)
bqemu_test_topic(bq2016 bq2016_top_rtl)
target_include_directories(test_bq2016 PRIVATE ${PROJECT_SOURCE_DIR}/sim/src)
