# The FPGA targets. The including Makefile supplies BUILD, JOBS, `need`, `quote`, `compile`
# and the target `configure`.

CHIP = bq2019
BOARD = icebreaker
ROW =

FPGA_PACKAGES := python3 yosys nextpnr-ice40 fpga-icestorm
FPGA_VARIABLES := ID FLASH SENSE CURRENT RSENSE TEMP OFFSET RESPONSE FILTER CORNER SB TS VPFC PROG

# Only the command line counts: many environments have a TEMP or an ID of their own.
fpga_given = $(strip $(foreach name,$(1),$(if $(filter command,$(origin $(name))),$(name))))
fpga_assignments = $(foreach name,$(call fpga_given,$(FPGA_VARIABLES)),$(call quote,$(name)=$(value $(name))))
fpga_bitstream = $(BUILD)/fpga/$(if $(call fpga_given,CHIP BOARD),$(BOARD)-$(CHIP),latest).bin

.PHONY: bitstream program synth netlist-test lint-fpga

bitstream: ## Build CHIP for BOARD; docs/guide/fpga.md lists the variables
	$(call need,$(FPGA_PACKAGES))
	@python3 fpga/flow/bitstream.py --out $(BUILD)/fpga --board $(call quote,$(BOARD)) \
	  --chip $(call quote,$(CHIP)) $(fpga_assignments)

# Building again without the variables of the last build would silently drop its ID and image.
program: $(if $(fpga_assignments)$(if $(wildcard $(fpga_bitstream)),,missing),bitstream) ## Load the last bitstream, or that of CHIP and BOARD, with iceprog
	$(call need,fpga-icestorm)
	iceprog $(call quote,$(fpga_bitstream))

synth: ## Print area and Fmax of every core and board build, or of those in ROW
	$(call need,$(FPGA_PACKAGES))
	@python3 fpga/flow/synth.py --out $(BUILD)/synth --jobs $(JOBS) $(ROW)

netlist-test: configure synth ## Run bus transfers against synthesized netlists and bitstreams
	python3 tests/fpga/netlist/flow_test.py
	$(call compile,$(BUILD),test_netlist)
	$(BUILD)/tests/fpga/netlist/test_netlist

fpga_lint = verilator --lint-only -Wall -f rtl/bq$(2).f -f fpga/board.f fpga/boards/bq_$(1).sv \
  --top-module bq_$(1) -GChip=$(2)

lint-fpga: ## Lint the five board builds with Verilator
	$(call need,verilator)
	$(call fpga_lint,icebreaker,2016)
	$(call fpga_lint,icebreaker,2019)
	$(call fpga_lint,icebreaker,2023)
	$(call fpga_lint,icestick,2019)
	$(call fpga_lint,icestick,2023)
