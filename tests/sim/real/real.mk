.PHONY: port-test

port-test: build ## Dump, compare and run on a port, through a bad adapter and on the virtual board
	BQEMU=$(BQEMU) PYTHONPATH=tests/sim/cli python3 -B tests/sim/real/slow_port_test.py -v
