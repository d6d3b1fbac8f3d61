# Unmodified Debian programs against the simulator; see docs/guide/serve.md.
OWSERVER := $(BUILD)/interop/usr/bin/owserver

.PHONY: interop

interop: build $(OWSERVER) ## Run digitemp, owfs and sigrok against the simulated bq2023
	$(call need,python3 digitemp ow-shell sigrok-cli)
	BQEMU=$(BQEMU) OWSERVER=$(abspath $(OWSERVER)) PYTHONPATH=tests/sim/cli python3 -B tests/sim/interop/interop_test.py -v

# Installing this package would start a service, so it is only unpacked. libow-dev brings its library.
$(OWSERVER):
	$(call need,libow-dev)
	mkdir -p $(BUILD)/interop
	cd $(BUILD)/interop && { apt-get -qq download owserver || { $(if $(filter 0,$(shell id -u)),,sudo) apt-get -qq update && apt-get -qq download owserver; }; }
	dpkg-deb --extract $(BUILD)/interop/owserver_*.deb $(BUILD)/interop
