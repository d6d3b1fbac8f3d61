COVERAGE := $(abspath $(BUILD))/coverage

.PHONY: coverage

coverage: configure ## Measure how much of rtl/ the chips' tests reach
	$(call need,python3)
	$(call configure,$(BUILD),-DBQEMU_COVERAGE=ON)
	$(call compile,$(BUILD),covered_tests)
	rm -rf $(COVERAGE) && mkdir $(COVERAGE)
	cd $(COVERAGE) && ls ../tests/coverage/covered_* | xargs -P $(JOBS) -n 1 env
	python3 -B tests/coverage/report.py $(COVERAGE)
