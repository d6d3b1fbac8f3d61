# See docs/internals/verification.md. ONLY picks designs or mutant numbers.
MUTANTS ?= 320
MUTATION_SEED ?= 4

.PHONY: mutation

mutation: configure ## Put faults into the dies, the store and the control port, and see that the tests catch them
	$(call need,yosys)
	$(TEST_PYTHON) tests/tools/mutation/mutants.py $(BUILD)/mutation $(MUTANTS) $(MUTATION_SEED)
	$(call preset,mutation)
	$(call compile,$(BUILD)/mutation)
	$(call compile,$(BUILD),$$(find $(BUILD)/mutation/tests -name 'test_*' -type f -executable -printf '%f '))
	$(TEST_PYTHON) tests/tools/mutation/run_mutants.py $(BUILD)/mutation $(BUILD) $(ONLY)
