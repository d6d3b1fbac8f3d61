.PHONY: coverage

coverage: configure ## Measure how much of rtl/ and fpga/ the tests reach
	$(call need,yosys)
	$(call configure,$(BUILD),-DBQEMU_COVERAGE=ON)
	$(call compile,$(BUILD),covered_tests)
	$(TEST_PYTHON) tests/tools/coverage/measure.py $(BUILD)
