FUEL_GAUGE_DAYS ?= 21

.PHONY: fuel-gauge

fuel-gauge: configure ## Test the example fuel gauge for three weeks at each corner, and plot it
	$(call compile,$(BUILD),life_test)
	echo typical fast slow | xargs -n 1 | xargs -P $(JOBS) -I CORNER \
	  $(BUILD)/tests/sim/fuel_gauge/life_test $(FUEL_GAUGE_DAYS) CORNER $(BUILD)/fuel-gauge-CORNER.svg
