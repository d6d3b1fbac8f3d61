# Static checks. The PyPI tools live in a virtual environment in the build folder.
VENV := $(BUILD)/venv
FIND_SOURCES = find sim tests fpga -type f

.PHONY: lint lint-rtl lint-cpp lint-python format

lint: lint-rtl lint-fpga lint-formal lint-python lint-cpp ## Run every lint-* target

lint-rtl: ## Lint the three chips with Verilator -Wall
	$(call need,verilator)
	for chip in $(CHIPS); do verilator --lint-only -Wall -f rtl/$$chip.f --top-module $$chip || exit 1; done
	verilator --lint-only -Wall -y rtl/common -y rtl/bq2016 tests/rtl/tops_and_cells/cells_harness.sv
	verilator --lint-only -Wall tests/tools/coverage/transition_monitor.sv
	verilator --lint-only -Wall tests/tools/mutation/mutant_number.sv
	@# The miter has the ports of all three dies, and each leaves some open.
	verilator --lint-only -Wall -Wno-UNUSED -Wno-UNDRIVEN -DDIE=bq2016_die -DID_BITS=64 -f rtl/bq2016.f \
	  --top-module miter tests/tools/mutation/miter*.sv

lint-cpp: configure ## Check C and C++ with clang-format and clang-tidy
	$(call need,clang-format clang-tidy yosys-dev)
	$(FIND_SOURCES) -regex '.*\.[ch]\(pp\)?' | xargs clang-format --dry-run --Werror
	@sed -n 's/^ *"file": "\(.*\)",\?$$/\1/p' $(BUILD)/compile_commands.json \
	  | grep -Ev '_rtl\.dir|/verilator/|/netlists.cpp|/sanitized_|/covered_|/mutated_|\.cc$$' | sort -u \
	  | xargs -P $(JOBS) -n 1 clang-tidy -p $(BUILD) --config-file=.clang-tidy --quiet 2>$(BUILD)/clang-tidy.log

lint-python: $(VENV)/bin/installed ## Check Python with ruff, and all but its tests with mypy
	$(VENV)/bin/ruff check --no-cache fpga tests
	$(VENV)/bin/ruff format --no-cache --check fpga tests
	$(VENV)/bin/mypy --strict --cache-dir $(BUILD)/mypy fpga/flow tests/formal tests/support \
	  tests/tools/coverage tests/tools/mutation

format: $(VENV)/bin/installed ## Reformat C, C++ and Python
	$(call need,clang-format)
	$(FIND_SOURCES) -regex '.*\.[ch]\(pp\)?' | xargs clang-format -i
	$(VENV)/bin/ruff format --no-cache fpga tests

$(VENV)/bin/installed: tests/tools/lint/requirements.txt
	$(install_requirements)
