# See docs/guide/troubleshooting.md. ONLY picks causes, or `legal`. BQEMU_SEED repeats a run.
CAPTURES ?= 4000

.PHONY: diagnosis

diagnosis: build ## Measure how often `bqemu check` names the fault in random captures
	python3 -B tests/tools/diagnosis/diagnosis.py $(BQEMU) --count $(CAPTURES) \
	  --keep $(BUILD)/diagnosis $(if $(BQEMU_SEED),--seed $(BQEMU_SEED)) $(if $(ONLY),--only $(ONLY))
