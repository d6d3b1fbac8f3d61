# Copy this folder anywhere, and run one of:
#
#   make                      a bq2019 at each corner, then for an hour of gauge time, under Verilator
#   make CHIP=bq2023          the same over SDQ
#   make CHIP=bq2016          the gas gauge, for ten minutes
#   make SIM=icarus           18 seconds of it, as Icarus is far slower
#   make ONE_US=20            with a host that leaves the datasheet
#   make SAMPLE_US=90         with one that samples too late
#   make check                then decode the recorded wire, bus.vcd
#
# It needs `bqemu` on the PATH, or BQEMU=/path/to/bqemu.

BQEMU ?= bqemu
CHIP = bq2019
SIM ?= verilator
GAUGE_SECONDS = $(if $(filter icarus,$(SIM)),18,$(if $(filter bq2016,$(CHIP)),600,3600))

TOP = $(CHIP)_tb
BUS = $(if $(filter bq2023,$(CHIP)),sdq,hdq)
SOURCES = $(BUS)_host.sv wire_recorder.sv $(TOP).sv
PARAMETERS = $(ONE_US:%=OneUs=%) $(SAMPLE_US:%=SampleUs=%)

.PHONY: run verilator icarus gauge.f check clean

run: $(SIM)

gauge.f:
	$(BQEMU) rtl $(CHIP) parts >$@

verilator: gauge.f
	verilator --binary -f gauge.f $(SOURCES) --top-module $(TOP) $(PARAMETERS:%=-G%) \
	  -O3 -MAKEFLAGS "-s OPT_FAST=-O2"
	obj_dir/V$(TOP) +seconds=$(GAUGE_SECONDS)

icarus: gauge.f
ifneq ($(shell iverilog -V 2>&1 | grep 'Verilog version 11'),)
	@echo "Icarus 11 cannot read the chips' SystemVerilog, so Yosys turns it into Verilog first."
	python3 -B "$$(dirname "$$(head -n 1 gauge.f)")/../to_verilog.py" $(CHIP) \
	  ClkHz=4000000 GaugeSpeed=$(if $(filter bq2016,$(CHIP)),250,1000) Corner=any
	(echo $(CHIP).v; $(BQEMU) rtl parts) >gauge.f
endif
	iverilog -g2012 -f gauge.f $(SOURCES) -s $(TOP) $(PARAMETERS:%=-P$(TOP).%) -o $(TOP).vvp
	vvp -n $(TOP).vvp +seconds=$(GAUGE_SECONDS)

bus.vcd:
	$(MAKE) run

check: bus.vcd
	$(BQEMU) check bus.vcd --chip $(CHIP) --strict

clean:
	rm -rf obj_dir *.vvp bq20*.v gauge.f bus.vcd
