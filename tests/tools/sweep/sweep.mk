# See docs/internals/model.md.
.PHONY: sweep

sweep: configure ## Sweep the host's timing, and redraw docs/images/host-timing.svg
	$(call compile,$(BUILD),timing_sweep)
	$(BUILD)/tests/tools/sweep/timing_sweep docs/images/host-timing.svg
