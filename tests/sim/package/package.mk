# The installed product; see docs/guide/library.md.
.PHONY: package package-test

package: configure ## Build a Debian package in the build folder
	$(call need,dpkg-dev file)
	$(call compile,$(BUILD),bqemu_installed)
	cd $(BUILD) && rm -f bqemu_*.deb && cpack

package-test: package ## Build the example drivers outside the checkout: from the package, and by git
	$(call need,git pkg-config)
	CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) tests/sim/package/package_test.sh $(BUILD)/bqemu_*.deb
