.PHONY: bench

bench: configure ## Measure simulation speed; fails if time warp or PWM misses its target
	$(call need,yosys yosys-dev)
	$(call compile,$(BUILD),benchmark)
	$(BUILD)/tests/tools/benchmark/benchmark
