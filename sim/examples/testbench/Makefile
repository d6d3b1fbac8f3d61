# Copy this folder anywhere, and run one of:
#
#   make                      a bq2019 for an hour of gauge time, under Verilator
#   make CHIP=bq2023          the same over SDQ
#   make SIM=icarus           18 seconds of it, as Icarus is far slower
#   make ONE_US=20            with a host that leaves the datasheet
#   make check                then decode the recorded wire, bus.vcd
#
# It needs `bqemu` on the PATH, or BQEMU=/path/to/bqemu.

BQEMU ?= bqemu
CHIP = bq2019
SIM ?= verilator
GAUGE_SECONDS = $(if $(filter icarus,$(SIM)),18,3600)

TOP = $(CHIP)_tb
BUS = $(if $(filter bq2023,$(CHIP)),sdq,hdq)
SOURCES = $(BUS)_host.sv wire_recorder.sv $(TOP).sv

.PHONY: run verilator icarus gauge.f check clean

run: $(SIM)

gauge.f:
	$(BQEMU) rtl $(CHIP) checkers >$@

verilator: gauge.f
	verilator --binary -f gauge.f $(SOURCES) --top-module $(TOP) $(ONE_US:%=-GOneUs=%) \
	  -O3 -MAKEFLAGS "-s OPT_FAST=-O2"
	obj_dir/V$(TOP) +seconds=$(GAUGE_SECONDS)

icarus: gauge.f
ifneq ($(shell iverilog -V 2>&1 | grep 'Verilog version 11'),)
	@echo "Icarus 11 cannot read the chips' SystemVerilog, so Yosys turns it into Verilog first."
	python3 -B "$$(dirname "$$(head -n 1 gauge.f)")/../to_verilog.py" $(CHIP) \
	  ClkHz=4000000 GaugeSpeed=1000
	(echo $(CHIP).v; $(BQEMU) rtl checkers) >gauge.f
endif
	iverilog -g2012 -f gauge.f $(SOURCES) -s $(TOP) $(ONE_US:%=-P$(TOP).OneUs=%) -o $(TOP).vvp
	vvp -n $(TOP).vvp +seconds=$(GAUGE_SECONDS)

bus.vcd:
	$(MAKE) run

check: bus.vcd
	$(BQEMU) check bus.vcd --bus $(BUS)

clean:
	rm -rf obj_dir *.vvp bq2019.v bq2023.v gauge.f bus.vcd
