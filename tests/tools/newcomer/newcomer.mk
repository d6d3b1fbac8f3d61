# A new user's first hour, on a fresh Debian; see CONTRIBUTING.md.
SUITE ?= trixie
newcomer = tests/tools/newcomer/newcomer.sh $(BUILD)/newcomer $(SUITE) $(call quote,$(MIRROR)) $(JOBS)

.PHONY: newcomer newcomer-short

newcomer: ## On a fresh Debian 13: the demo, the tests, Icarus 12, the proofs and a bitstream
	@$(newcomer) demo test icarus-test formal bitstream

newcomer-short: ## The same with only the demo, the command's tests and Icarus 12
	@$(newcomer) demo cli-test icarus-test
