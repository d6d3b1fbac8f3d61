FUZZ_RUNS ?= 20000
FUZZ_SECONDS ?= 0

.PHONY: fuzz

fuzz: configure ## Feed each file reader FUZZ_RUNS damaged files, for FUZZ_SECONDS at least, under ASan and UBSan
	$(call compile,$(BUILD),fuzz_readers)
	$(BUILD)/tests/tools/fuzz/fuzz_readers $(FUZZ_RUNS) $(FUZZ_SECONDS) $(BUILD)/fuzz-input
