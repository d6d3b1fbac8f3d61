FUZZ_RUNS ?= 20000
FUZZ_SECONDS ?= 0

.PHONY: fuzz

fuzz: ## Feed each file reader FUZZ_RUNS damaged files, for FUZZ_SECONDS at least, under ASan and UBSan
	$(call need,$(BUILD_PACKAGES))
	$(call preset,sanitize)
	$(call compile,$(BUILD)/sanitize,fuzz_readers)
	$(BUILD)/sanitize/tests/tools/fuzz/fuzz_readers $(FUZZ_RUNS) $(FUZZ_SECONDS) $(BUILD)/fuzz-input
