.PHONY: coverage

coverage: ## Measure how much of rtl/ and fpga/ the tests reach
	$(call need,$(BUILD_PACKAGES) yosys)
	$(call preset,coverage)
	$(call compile,$(BUILD)/coverage)
	$(TEST_PYTHON) tests/tools/coverage/measure.py $(BUILD)/coverage
