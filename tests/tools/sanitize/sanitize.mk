.PHONY: sanitize

sanitize: ## Run the simulator's tests under ASan and UBSan
	$(call need,$(BUILD_PACKAGES) sigrok-cli)
	$(call preset,sanitize)
	$(call compile,$(BUILD)/sanitize)
	ctest --test-dir $(BUILD)/sanitize --parallel $(JOBS) --output-on-failure --no-tests=error
