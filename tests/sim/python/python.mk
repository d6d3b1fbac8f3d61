# The Python package; see docs/guide/python.md.
PYTHON_BUILD := $(abspath $(BUILD))/python
PYTHON_BIN := $(PYTHON_BUILD)/venv/bin

.PHONY: wheel python-test

wheel: $(PYTHON_BIN)/installed ## Build a wheel of the Python package in the build folder
	$(call need,$(COMMAND_PACKAGES) python3-dev)
	$(PYTHON_BIN)/pip wheel --no-deps --no-build-isolation --wheel-dir $(BUILD) \
	  --config-settings build-dir=$(PYTHON_BUILD)/wheel .

# The same package, but around the main build's library, which saves compiling that again.
python-test: build $(PYTHON_BIN)/installed ## Install the Python package in the build folder, and test it
	$(call need,python3-dev)
	@rm -rf $(PYTHON_BUILD)/prefix
	@cmake --install $(BUILD) --prefix $(PYTHON_BUILD)/prefix >/dev/null
	$(PYTHON_BIN)/pip install --quiet --no-deps --no-build-isolation --force-reinstall \
	  --config-settings build-dir=$(PYTHON_BUILD)/test \
	  --config-settings cmake.define.BQEMU_PREFIX=$(PYTHON_BUILD)/prefix \
	  --config-settings cmake.define.BQEMU_WERROR=ON .
	$(PYTHON_BIN)/python -B -m pytest -q -p no:cacheprovider --bqemu-waves $(PYTHON_BUILD)/waves \
	  tests/sim/python sim/examples/python

$(PYTHON_BIN)/installed: tests/sim/python/requirements.txt
	$(install_requirements)
