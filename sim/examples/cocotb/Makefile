# Copy this folder anywhere, and run one of:
#
#   make               a bq2019 at each corner, then for an hour of gauge time, under Verilator
#   make SIM=icarus    18 seconds of it, as Icarus is far slower
#
# It needs `bqemu` on the PATH, or BQEMU=/path/to/bqemu. Without cocotb on the PATH, it installs
# cocotb into ./venv. cocotb 2 needs Verilator 5.036 or later: ask for it with
# COCOTB_REQUIREMENT=cocotb==2.1.0.

BQEMU ?= bqemu
SIM ?= verilator
GAUGE_SECONDS = $(if $(filter icarus,$(SIM)),18,3600)

ifeq ($(shell command -v cocotb-config),)

run: venv/installed
	PATH="$(CURDIR)/venv/bin:$$PATH" $(MAKE) run

venv/installed: requirements.txt
	python3 -m venv venv
	venv/bin/pip install --quiet $(or $(COCOTB_REQUIREMENT:%='%'),--requirement $<)
	touch $@

clean:
	rm -rf venv sim_build results.xml __pycache__

else

# cocotb's own target succeeds even when a test fails.
run: sim
	@! grep -q '<failure' results.xml

rtl = $(or $(shell $(BQEMU) rtl $(1)),$(error `$(BQEMU) rtl $(1)` failed; is BQEMU right?))
GAUGE := $(call rtl,bq2019)

ifeq ($(firstword $(subst ., ,$(shell cocotb-config --version))),1)
TOPLEVEL = gauge_tb
MODULE = test_gauge
PLUSARGS += +seconds=$(GAUGE_SECONDS)
else
COCOTB_TOPLEVEL = gauge_tb
COCOTB_TEST_MODULES = test_gauge
COCOTB_PLUSARGS += +seconds=$(GAUGE_SECONDS)
endif
SIM_BUILD = sim_build/$(SIM)
VERILOG_SOURCES = $(GAUGE) $(call rtl,parts) gauge_tb.sv

ifeq ($(SIM),verilator)
EXTRA_ARGS += --timing -O3 --no-public-flat-rw ports.vlt
BUILD_ARGS += -s OPT_FAST=-O2 OPT_GLOBAL=-O2
else ifneq ($(shell iverilog -V 2>&1 | grep 'Verilog version 11'),)
# Icarus 11 cannot read the chips' SystemVerilog, so Yosys turns it into Verilog first.
VERILOG_SOURCES := $(SIM_BUILD)/bq2019.v $(filter-out $(GAUGE),$(VERILOG_SOURCES))
$(SIM_BUILD)/bq2019.v: $(GAUGE)
	python3 -B $(dir $<)../to_verilog.py bq2019 ClkHz=4000000 GaugeSpeed=1000 Corner=any --out $@
endif

include $(shell cocotb-config --makefiles)/Makefile.sim

endif

.PHONY: run
