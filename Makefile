# The front door. CMake does the building, and each target installs the Debian packages it needs.

BUILD ?= build
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=
SCRIPT ?= sim/examples/bq2019-tour.bq

BQEMU := $(BUILD)/bqemu
CHIPS := bq2019 bq2023 bq2016
BUILD_PACKAGES := g++ cmake ninja-build verilator catch2 libcli11-dev libfmt-dev nlohmann-json3-dev \
                  zlib1g-dev python3

TEST_PYTHON := PYTHONPATH=tests/support python3 -B

need = @.ci/install-packages $(1)
quote = '$(subst ','\'',$(1))'

# $(call configure,FOLDER,FLAGS) and $(call compile,FOLDER,TARGETS)
configure = @cmake -S . -B $(1) $(if $(wildcard $(1)/CMakeCache.txt),,-G Ninja) $(2) --log-level=WARNING
compile = @cmake --build $(1) --parallel $(JOBS) $(if $(2),--target $(2))

# The recipe for VENV/bin/installed, whose prerequisite is a list of PyPI packages.
define install_requirements
$(call need,python3-venv)
python3 -m venv $(dir $(@D))
$(@D)/pip install --quiet --requirement $<
touch $@
endef

.NOTPARALLEL:
.PHONY: build configure demo test wave clean help

build: configure ## Build the bqemu command (the default)
	$(call compile,$(BUILD),bqemu_cli)

configure:
	$(call need,$(BUILD_PACKAGES))
	$(call configure,$(BUILD),$(CMAKE_FLAGS))

demo: build ## Put an example log through the bq2019, and record a waveform and a plot
	@mkdir -p $(BUILD)/demo
	$(BQEMU) replay sim/examples/phone-day.csv --chip bq2019 --rsense 20mOhm \
	  --out $(BUILD)/demo/registers.csv --plot $(BUILD)/demo/plot.svg
	$(BQEMU) run sim/examples/bq2019-tour.bq --wave $(BUILD)/demo/tour.fst --view $(BUILD)/demo/tour.gtkw
	@echo
	@echo "Plot:      $(BUILD)/demo/plot.svg"
	@echo "Registers: $(BUILD)/demo/registers.csv"
	@echo "Waveform:  $(BUILD)/demo/tour.fst ('make wave' opens it in GTKWave)"

test: configure ## Run the regression
	$(call need,sigrok-cli)
	$(call compile,$(BUILD))
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error

# A failed expectation (status 1) is when the waveform is wanted most.
wave: build ## Run SCRIPT and open it in GTKWave
	$(call need,gtkwave)
	@mkdir -p $(BUILD)/wave
	$(BQEMU) run $(call quote,$(SCRIPT)) --wave $(BUILD)/wave/run.fst --view $(BUILD)/wave/run.gtkw \
	  || [ $$? -eq 1 ]
	gtkwave $(BUILD)/wave/run.gtkw

include fpga/fpga.mk $(wildcard tests/*/*.mk tests/*/*/*.mk)

clean: ## Remove everything that was built
	rm -rf $(BUILD)

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1\t\2/p' $(MAKEFILE_LIST) | expand -t 15
