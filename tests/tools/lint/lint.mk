# Static checks. The PyPI tools live in a virtual environment in the build folder.
VENV := $(BUILD)/venv
# Versions format differently. Debian 12 and 13 both have this one.
CLANG_FORMAT := clang-format-19
SOURCE_FOLDERS := .ci fpga rtl sim tests
find_sources = find $(SOURCE_FOLDERS) -type f -regextype egrep -regex '.*\.($(1))'
C_SOURCES = $(call find_sources,c|h|cpp|hpp|ino)
# Tests need no annotations.
TYPED_PYTHON = $(shell $(call find_sources,py) | grep -Ev '(_test|/test_\w*)\.py$$|^tests/sim/')
CHECK_CPP = python3 -B tests/tools/lint/check_cpp.py --build $(BUILD) --jobs $(JOBS)

.PHONY: lint lint-rtl lint-layers lint-enums lint-shell lint-cpp lint-includes lint-python format

lint: lint-layers lint-rtl lint-fpga lint-formal lint-shell lint-python lint-enums lint-cpp ## Run every lint-* target but lint-includes

lint-rtl: ## Lint each chip with Verilator -Wall
	$(call need,verilator)
	for chip in $(CHIPS); do verilator --lint-only -Wall -f rtl/$$chip.f --top-module $$chip || exit 1; done
	verilator --lint-only -Wall -y rtl/common -y rtl/bq2016 rtl/common/bq_pkg.sv tests/rtl/tops_and_cells/cells_harness.sv \
	  --top-module cells_harness -Wno-UNUSEDPARAM
	verilator --lint-only -Wall tests/tools/coverage/transition_monitor.sv
	verilator --lint-only -Wall -Wno-UNUSED tests/tools/mutation/mutant_*.sv

lint-layers: ## Check that each folder uses only those below it
	$(call need,python3)
	python3 -B tests/tools/lint/layers.py

lint-enums: configure ## Check the state names in waveforms against Verilator's parser
	python3 -B tests/tools/lint/enums.py $(BUILD)/sim/generated/rtl_enums.hpp $(CHIPS)

lint-shell: ## Check shell scripts with ShellCheck
	$(call need,shellcheck)
	grep -rlE '^#!.*\b(ba)?sh$$' $(SOURCE_FOLDERS) | xargs shellcheck

lint-cpp: configure ## Check C and C++ with clang-format and clang-tidy, or only the folders in ONLY
	$(call need,$(CLANG_FORMAT) clang-tidy)
	$(C_SOURCES) | xargs $(CLANG_FORMAT) --dry-run --Werror
	$(CHECK_CPP) tidy $(ONLY)

lint-includes: configure ## Check that each C++ file compiles without the rest of its folder
	$(CHECK_CPP) alone $(ONLY)

lint-python: $(VENV)/bin/installed ## Check Python with ruff, and all but its tests with mypy
	$(VENV)/bin/ruff check --no-cache $(SOURCE_FOLDERS)
	$(VENV)/bin/ruff format --no-cache --check $(SOURCE_FOLDERS)
	$(VENV)/bin/mypy --config-file tests/tools/lint/mypy.ini --cache-dir $(BUILD)/mypy $(TYPED_PYTHON)

format: $(VENV)/bin/installed ## Reformat C, C++ and Python
	$(call need,$(CLANG_FORMAT))
	$(C_SOURCES) | xargs $(CLANG_FORMAT) -i
	$(VENV)/bin/ruff format --no-cache $(SOURCE_FOLDERS)

$(VENV)/bin/installed: tests/tools/lint/requirements.txt
	$(install_requirements)
