BENCH := tests/tools/benchmark
RELEASED := 0d41151
RELEASED_BUILD := $(BUILD)/released-$(RELEASED)

.PHONY: bench lint-bench

lint: lint-bench

bench: configure $(RELEASED_BUILD)/pace ## Measure simulation speed; fails on a missed target
	$(call need,python3-pandas sigrok-cli valgrind)
	$(call compile,$(BUILD),benchmark pace bqemu_cli)
	mkdir -p $(BUILD)/plain
	for chip in $(CHIPS); do verilator --binary -O3 -j $(JOBS) -MAKEFLAGS OPT_FAST=-O2 -DCHIP=$$chip \
	  -f rtl/$$chip.f $(BENCH)/plain_tb.sv --top-module plain_tb --Mdir $(BUILD)/plain/$$chip >/dev/null || exit; done
	python3 -B $(BENCH)/peers.py $(BQEMU)
	$(BUILD)/$(BENCH)/benchmark
	python3 -B $(BENCH)/side_by_side.py $(BUILD) $(RELEASED_BUILD) \
	  $$(for chip in $(CHIPS); do [ ! -e $(RELEASED_BUILD)/source/rtl/$$chip.f ] || echo $$chip; done)

$(RELEASED_BUILD)/pace: $(BENCH)/pace.cpp
	$(call need,git)
	mkdir -p $(@D)/source
	git archive --output $(@D)/source.tar $(RELEASED)
	tar -xf $(@D)/source.tar -C $(@D)/source
	cmake -S $(BENCH)/released -B $(@D) -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
	  -DRELEASED=$(abspath $(@D)/source)
	$(call compile,$(@D),pace bqemu_cli)

# The testbench has the ports of every chip, and each leaves some unused.
lint-bench: ## Lint the plain testbench
	$(call need,verilator)
	for chip in $(CHIPS); do verilator --lint-only --timing -Wall -Wno-UNUSED -Wno-UNDRIVEN -DCHIP=$$chip \
	  -f rtl/$$chip.f $(BENCH)/plain_tb.sv --top-module plain_tb || exit; done
