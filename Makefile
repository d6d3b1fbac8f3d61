# The front door. CMake does the building, and each target installs the Debian packages it needs.

BUILD ?= build
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=
SCRIPT ?= sim/examples/bq2019-tour.bq

BQEMU := $(BUILD)/bqemu
CHIPS := $(strip $(file <rtl/chips.txt))
COMMAND_PACKAGES := g++ cmake ninja-build verilator libcli11-dev libfmt-dev nlohmann-json3-dev \
                    libzip-dev zlib1g-dev python3
BUILD_PACKAGES := $(COMMAND_PACKAGES) catch2

TEST_PYTHON := PYTHONPATH=tests/support python3 -B

need = @.ci/install-packages $(1)
quote = '$(subst ','\'',$(1))'

# $(call configure,FOLDER,FLAGS) and $(call compile,FOLDER,TARGETS)
configure = @cmake -S . -B $(1) $(if $(wildcard $(1)/CMakeCache.txt),,-G Ninja) $(2) --log-level=WARNING
compile = @cmake --build $(1) --parallel $(JOBS) $(if $(2),--target $(2))

# $(call preset,NAME) configures $(BUILD)/NAME as CMakePresets.json says.
preset = @cmake --preset $(1) -B $(BUILD)/$(1) $(CMAKE_FLAGS) --log-level=WARNING >/dev/null

# The recipe for VENV/bin/installed, whose prerequisite is a list of PyPI packages.
define install_requirements
$(call need,python3-venv)
python3 -m venv $(dir $(@D))
$(@D)/pip install --quiet --requirement $<
touch $@
endef

.NOTPARALLEL:
.PHONY: build configure demo test random-test cli-test wave clean help help-all

# CMake Verilates the tests' models as it configures, so they stay off until a target needs them.
build: ## Build the bqemu command and library (the default)
	$(call need,$(COMMAND_PACKAGES))
	$(call configure,$(BUILD),$(if $(wildcard $(BUILD)/CMakeCache.txt),,-DBQEMU_BUILD_TESTS=OFF) $(CMAKE_FLAGS))
	$(call compile,$(BUILD),bqemu_installed)

configure:
	$(call need,$(BUILD_PACKAGES))
	$(call configure,$(BUILD),-DBQEMU_BUILD_TESTS=ON $(CMAKE_FLAGS))

demo: ## Put an example log through the bq2019, and record a waveform and a plot
	$(call need,$(COMMAND_PACKAGES))
	@.ci/quietly "Building $(BQEMU) from the RTL" $(BUILD)/demo/build.log $(MAKE) build
	@python3 sim/examples/demo.py $(BQEMU) $(BUILD)/demo

test: configure ## Run the regression
	$(call need,gtkwave)
	$(call compile,$(BUILD))
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error

random-test: ## Run the regression with a fresh seed for its random tests
	seed=$$(shuf -i 1-999999999 -n 1) && echo "BQEMU_SEED=$$seed" && BQEMU_SEED=$$seed $(MAKE) test

cli-test: configure build ## Run only the tests of the bqemu command
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error -L '^cli$$'

# A failed expectation (status 1) is when the waveform is wanted most.
wave: build ## Run SCRIPT and open it in GTKWave
	$(call need,gtkwave)
	@mkdir -p $(BUILD)/wave
	$(BQEMU) run $(call quote,$(SCRIPT)) --wave $(BUILD)/wave/run.fst --view $(BUILD)/wave/run.gtkw \
	  || [ $$? -eq 1 ]
	gtkwave $(BUILD)/wave/run.gtkw

include fpga/fpga.mk rtl/rtl.mk $(wildcard tests/*/*.mk tests/*/*/*.mk)

clean: ## Remove everything that was built
	.ci/remove-folder $(BUILD)

USER_TARGETS := build demo test wave package verilog bitstream program synth formal clean help-all

# $(call describe,GREP_FLAGS) lists the users' targets, or with -v the others.
describe = sed -n 's/^\([a-z0-9-]*\):.*\#\# \(.*\)/\1\t\2/p' $(MAKEFILE_LIST) | \
  grep $(1) $(USER_TARGETS:%=-e '^%\s') | expand -t 19
describe_others = printf '\n  For work on bqemu itself:\n'; $(call describe,-v) | sort

# A program that reads the list, as in `make help | grep lint`, gets all of it.
help: ## List the targets that a user needs
	@$(call describe,)
	@[ -t 1 ] || { $(describe_others); }

help-all: ## List every target
	@$(call describe,)
	@$(describe_others)
