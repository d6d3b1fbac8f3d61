# The FPGA targets. The including Makefile supplies BUILD, `need` and the `build` target.

CHIP = bq2019
BOARD = icebreaker
ROW =
JOBS ?= $(shell nproc)

FPGA_PACKAGES := python3 yosys nextpnr-ice40 fpga-icestorm
FPGA_VARIABLES := ID FLASH SENSE CURRENT RSENSE TEMP OFFSET RESPONSE FILTER SB TS VPFC PROG

# Only the command line counts: many environments have a TEMP or an ID of their own.
fpga_given = $(strip $(foreach name,$(1),$(if $(filter command,$(origin $(name))),$(name))))
fpga_quote = '$(subst ','\'',$(1))'
fpga_assignments = $(foreach name,$(call fpga_given,$(FPGA_VARIABLES)),$(call fpga_quote,$(name)=$(value $(name))))
fpga_bitstream = $(BUILD)/fpga/$(if $(call fpga_given,CHIP BOARD),$(BOARD)-$(CHIP),latest).bin

.PHONY: bitstream program synth

bitstream: ## Build CHIP for BOARD; docs/fpga.md lists the variables
	$(call need,$(FPGA_PACKAGES))
	@python3 fpga/flow/bitstream.py --out $(BUILD)/fpga --board $(call fpga_quote,$(BOARD)) \
	  --chip $(call fpga_quote,$(CHIP)) $(fpga_assignments)

# Building again without the variables of the last build would silently drop its ID and image.
program: $(if $(fpga_assignments)$(if $(wildcard $(fpga_bitstream)),,missing),bitstream) ## Load the last bitstream, or that of CHIP and BOARD, with iceprog
	$(call need,fpga-icestorm)
	iceprog $(call fpga_quote,$(fpga_bitstream))

synth: ## Print area and Fmax of every core and board build, or of those in ROW
	$(call need,$(FPGA_PACKAGES))
	@python3 fpga/flow/synth.py --out $(BUILD)/synth --jobs $(JOBS) $(ROW)
