.PHONY: screenshots

screenshots: build ## Take pictures of GTKWave on failing runs, and renew those in the docs
	$(call need,gtkwave xvfb fonts-dejavu-core)
	python3 -B tests/tools/screenshots/screenshots.py $(BQEMU) $(BUILD)/screenshots --docs docs/images
