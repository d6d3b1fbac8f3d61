# See docs/model.md.
.PHONY: sweep

sweep: configure ## Sweep the host's timing, and redraw docs/images/host-timing.svg
	$(call compile,$(BUILD),timing_sweep)
	$(BUILD)/tests/sweep/timing_sweep docs/images/host-timing.svg
