# Unmodified Debian programs against the simulator; see docs/guide/serve.md and firmware.md.
OWSERVER := $(BUILD)/interop/usr/bin/owserver

AVR_BENCH := $(BUILD)/interop/simavr/avr_bench
SIMAVR_PACKAGES := libsimavr-dev libelf-dev pkg-config

.PHONY: interop avr-bench lint-simavr

interop: build avr-bench $(OWSERVER) ## Run digitemp, owfs, sigrok, pyserial and AVR firmware against the chips
	$(call need,python3 digitemp ow-shell sigrok-cli gtkwave python3-serial gcc-avr avr-libc)
	@# Debian's own Python, for its pyserial.
	BQEMU=$(BQEMU) OWSERVER=$(abspath $(OWSERVER)) AVR_BENCH=$(abspath $(AVR_BENCH)) PYTHONPATH=tests/sim/cli \
	  /usr/bin/python3 -B -m unittest discover -v -s tests/sim/interop -p '*_test.py'

# Against an installed copy, as a project of its own: the main build knows nothing of simavr.
avr-bench: build ## Build avr_bench, which runs AVR firmware under simavr with a pin on the bus
	$(call need,$(SIMAVR_PACKAGES))
	@cmake --install $(BUILD) --prefix $(abspath $(BUILD))/interop/prefix >/dev/null
	@cmake -S sim/examples/simavr -B $(dir $(AVR_BENCH)) -G Ninja --log-level=WARNING \
	  -DCMAKE_PREFIX_PATH=$(abspath $(BUILD))/interop/prefix -DCMAKE_CXX_FLAGS=-O1
	$(call compile,$(dir $(AVR_BENCH)))

lint: lint-simavr

lint-simavr: ## Check avr_bench with clang-tidy and the compiler's warnings
	$(call need,clang-tidy libcli11-dev $(SIMAVR_PACKAGES))
	clang-tidy --quiet --config-file=.clang-tidy --checks='clang-diagnostic-*' sim/examples/simavr/avr_bench.cpp \
	  -- -std=c++20 -Wall -Wextra -Isim/include -isystem /usr/include/simavr

# Installing this package would start a service, so it is only unpacked. libow-dev brings its library.
$(OWSERVER):
	$(call need,libow-dev)
	mkdir -p $(BUILD)/interop
	cd $(BUILD)/interop && { apt-get -qq download owserver || { $(if $(filter 0,$(shell id -u)),,sudo) apt-get -qq update && apt-get -qq download owserver; }; }
	dpkg-deb --extract $(BUILD)/interop/owserver_*.deb $(BUILD)/interop

# The examples of docs/guide/qemu.md.
.PHONY: qemu-cortex-m qemu-linux

qemu_example = mkdir -p $(BUILD)/qemu && cd $(BUILD)/qemu && \
  BQEMU=$(abspath $(BQEMU)) python3 -B $(abspath sim/examples/qemu/$(1))

qemu-cortex-m: build ## Run Cortex-M firmware under QEMU against a bq2019
	$(call need,qemu-system-arm clang lld)
	$(call qemu_example,run_cortex_m.py)

qemu-linux: build ## Run Linux's 1-Wire stack under QEMU against two bq2023s; downloads 280 MB once
	$(call need,qemu-system-x86 acpica-tools cpio xz-utils gcc libelf1)
	$(call qemu_example,run_linux.py)
