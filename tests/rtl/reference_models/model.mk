# See docs/internals/model.md.
TRANSFERS ?= 1000000

.PHONY: soak

soak: configure ## Compare the RTL with the reference models: a million transfers, and 171 days
	$(call compile,$(BUILD),test_model)
	BQEMU_SOAK_TRANSFERS=$(TRANSFERS) $(BUILD)/tests/rtl/reference_models/test_model '[soak]' --durations yes
