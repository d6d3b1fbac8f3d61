# The proofs; see docs/internals/formal.md. PROOFS="a b" picks some of them.
PROVE = python3 -B tests/formal/prove.py --out $(BUILD)/formal

.PHONY: formal lint-formal

formal: ## Prove the bus, flash, counter and time-warp properties
	$(call need,python3 yosys z3 iverilog)
	$(PROVE) $(PROOFS)

lint-formal: ## Lint the proofs with Verilator
	$(call need,python3 yosys verilator)
	$(PROVE) --lint $(PROOFS)
