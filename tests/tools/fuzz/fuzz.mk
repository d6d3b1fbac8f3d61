FUZZ_RUNS ?= 20000

.PHONY: fuzz

fuzz: configure ## Feed each file reader FUZZ_RUNS damaged files, under ASan and UBSan
	$(call compile,$(BUILD),fuzz_readers)
	$(BUILD)/tests/tools/fuzz/fuzz_readers $(FUZZ_RUNS) $(BUILD)/fuzz-input
