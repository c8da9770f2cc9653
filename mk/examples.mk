# The C and C++ examples. They name no library but ours. With PROFILE=dev they get sanitizers.

EXAMPLE_FLAGS = $(STRICT) $(if $(filter dev,$(PROFILE)),-g $(SANITIZE),-O2)

$(OUT)/examples-c/%: examples-c/%.c include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(EXAMPLE_FLAGS) $< $(ARCHIVE) -o $@

$(OUT)/examples-c/%: examples-c/%.cpp include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CXX) -std=c++11 $(EXAMPLE_FLAGS) $< $(ARCHIVE) -o $@
