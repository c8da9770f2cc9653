# The C and C++ examples. They name no library but ours. With PROFILE=dev they get sanitizers.

EXAMPLE_FLAGS = $(STRICT) $(if $(filter dev,$(PROFILE)),-g $(SANITIZE),-O2)

$(OUT)/examples-c/%: examples-c/%.c include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(EXAMPLE_FLAGS) $< $(ARCHIVE) -o $@

$(OUT)/examples-c/%: examples-c/%.cpp include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CXX) -std=c++11 $(EXAMPLE_FLAGS) $< $(ARCHIVE) -o $@

DEMO := examples-c/data

.PHONY: demo
demo: tool $(OUT)/examples-c/demo
	@printf '\n# Which barcode does each noisy read have?\n'
	$(TOOL) demux $(DEMO)/kit.fa $(DEMO)/noisy.fa --header
	@printf '\n# Where are they, on either strand?\n'
	$(TOOL) find $(DEMO)/kit.fa $(DEMO)/noisy.fa --both-strands --header
	@printf '\n# Where is the tag in these reads?\n'
	$(TOOL) scan $(DEMO)/tag.pfa $(DEMO)/reads.fa -p 0.01 --both-strands --header
	@printf '\n# What was this read most likely to be?\n'
	$(TOOL) nearest $(DEMO)/tag.pfa $(DEMO)/damaged.fa -k 2 --header
	@printf '\n# The same from C, in static buffers.\n'
	$(OUT)/examples-c/demo

$(OUT)/examples-c/readme: README.md include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	awk '/^```/ { inside = /^```c$$/; next } inside' $< > $@.c
	$(CC) -std=c99 $(EXAMPLE_FLAGS) $@.c $(ARCHIVE) -o $@
