.PHONY: manual-test

# Debian's own Python, for its pyserial.
manual-test: avr-bench $(OWSERVER) fpga-tools-pypi ## Run the commands and examples of the README and the guides
	$(call need,digitemp ow-shell sigrok-cli python3-serial gcc-avr avr-libc yosys)
	BQEMU=$(BQEMU) PYTHONPATH=tests/sim/cli /usr/bin/python3 -B tests/sim/manual/manual_test.py -v
