# See docs/internals/verification.md. ONLY picks designs or mutant numbers.
MUTANTS ?= 320
MUTATION_SEED ?= 3

.PHONY: mutation

mutation: ## Put faults into the dies, the store and the control port, and see that the tests catch them
	$(call need,$(BUILD_PACKAGES) yosys)
	$(TEST_PYTHON) tests/tools/mutation/mutants.py $(BUILD)/mutation $(MUTANTS) $(MUTATION_SEED)
	$(call configure,$(BUILD),-DBQEMU_BUILD_TESTS=ON $(CMAKE_FLAGS))
	$(call compile,$(BUILD),mutated_tests)
	$(TEST_PYTHON) tests/tools/mutation/hunt.py $(BUILD) $(ONLY)
