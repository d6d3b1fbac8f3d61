# See docs/internals/verification.md. ONLY picks chips or mutant numbers.
MUTANTS ?= 320
MUTATION_SEED ?= 1

.PHONY: mutation

mutation: ## Put faults into each die, and see that the tests catch them
	$(call need,$(BUILD_PACKAGES) yosys)
	$(TEST_PYTHON) tests/tools/mutation/mutants.py $(BUILD)/mutation $(MUTANTS) $(MUTATION_SEED)
	$(call configure,$(BUILD),-DBQEMU_BUILD_TESTS=ON $(CMAKE_FLAGS))
	$(call compile,$(BUILD),mutated_tests)
	$(TEST_PYTHON) tests/tools/mutation/hunt.py $(BUILD) $(ONLY)
