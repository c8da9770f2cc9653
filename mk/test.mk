# Tests. `make test-c ONLY=scan` runs one file of tests/c.

C_TESTS := $(or $(ONLY),$(basename $(notdir $(wildcard tests/c/*.c))))

.PHONY: test test-rust test-c test-cpp test-compat
test: test-rust test-c test-cpp

test-rust:
	$(CARGO) test --locked

test-c: $(C_TESTS:%=$(OUT)/c-tests/%)
	@set -e; for test in $^; do $$test; done

test-cpp: $(OUT)/cpp-tests/exceptions $(OUT)/cpp-tests/no-exceptions
	@set -e; for test in $^; do $$test; done

$(OUT)/cpp-tests/%: tests/cpp/header.cpp include/kmps.hpp include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -f$* $(STRICT) -Wshadow -Wconversion $(SANITIZE) -pthread $< $(ARCHIVE) -o $@

# What was written against each release in tests/compat/releases still works.
test-compat: tool $(ARCHIVE)
	CC='$(CC)' CXX='$(CXX)' SANITIZE='$(SANITIZE)' tests/compat/run.sh $(TOOL) $(ARCHIVE)

$(OUT)/c-tests/%: tests/c/%.c tests/c/check.h include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(STRICT) -g $(SANITIZE) $< $(ARCHIVE) -lm -o $@
