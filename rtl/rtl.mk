# See docs/guide/integration.md.
PARAMS =

.PHONY: verilog

verilog: ## Write CHIP as one Verilog-2005 file, with PARAMS="ClkHz=4000000 ..."
	$(call need,python3 yosys)
	@python3 -B rtl/to_verilog.py --out $(BUILD)/verilog/$(call quote,$(CHIP)).v -- $(call quote,$(CHIP)) \
	  $(foreach setting,$(PARAMS),$(call quote,$(setting)))
