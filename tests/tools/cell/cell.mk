CELL_VENV := $(BUILD)/cell-venv

.PHONY: cell-test

cell-test: build $(CELL_VENV)/bin/installed ## Hold the cell against PyBaMM's Thevenin model, and show it beside a real one
	$(CELL_VENV)/bin/python -B tests/tools/cell/against_pybamm.py $(BQEMU)

$(CELL_VENV)/bin/installed: tests/tools/cell/requirements.txt
	$(install_requirements)
