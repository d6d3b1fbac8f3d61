.PHONY: sanitize

sanitize: export LSAN_OPTIONS = print_suppressions=0:suppressions='$(CURDIR)/tests/tools/sanitize/leaks.txt'

# released:Project looks for the labels of the RTL's tests, which this build leaves out.
sanitize: ## Run the simulator's tests under ASan and UBSan
	$(call need,$(BUILD_PACKAGES) gtkwave)
	$(call preset,sanitize)
	$(call compile,$(BUILD)/sanitize)
	ctest --test-dir $(BUILD)/sanitize --parallel $(JOBS) --output-on-failure --no-tests=error -E '^released:Project$$'
