# The RTL in a user's own flow; see docs/guide/integration.md.
INTEGRATION := tests/tools/portability
BUILD_UNDER_TEST = $(abspath $(BUILD))
integration_test = BQEMU_BUILD=$(BUILD_UNDER_TEST) $(TEST_PYTHON) $(INTEGRATION)/$(1)_test.py
FUSESOC := $(BUILD)/fusesoc/bin

.PHONY: icarus-test examples lint-examples lint-diagrams diagrams

lint: lint-examples lint-diagrams

icarus-test: build ## Run the chips, their Verilog and the example testbench under Icarus
	$(call need,iverilog yosys)
	$(call integration_test,icarus)

examples: configure $(FUSESOC)/installed ## Run the testbench, cocotb and FuseSoC examples outside the checkout
	$(call need,iverilog yosys python3-venv python3-dev ccache)
	$(call compile,$(BUILD),bqemu_views)
	$(call integration_test,examples)

lint-examples: ## Lint the example testbenches and the checkers, and the RTL beside any timescale
	$(call need,verilator python3)
	$(call integration_test,lint)

lint-diagrams: ## Compare the state diagrams with the RTL
	$(call need,yosys python3)
	PYTHONPATH=tests/support:tests/tools/coverage python3 -B $(INTEGRATION)/state_diagrams_test.py

diagrams: build ## Redraw docs/images/hdq-timing.svg and sdq-timing.svg from a run
	python3 -B $(INTEGRATION)/timing_diagrams.py $(BQEMU) docs/images

$(FUSESOC)/installed: $(INTEGRATION)/fusesoc.txt
	$(install_requirements)
