# Tests. `make test-c ONLY=scan` runs one file of tests/c.

C_TESTS := $(or $(ONLY),$(basename $(notdir $(wildcard tests/c/*.c))))
STACK_LIMIT := $(if $(filter dev,$(PROFILE)),,-DSTACK_LIMIT=16384)

.PHONY: test test-rust test-c test-cpp test-compat
test: test-rust test-c test-cpp

test-rust:
	$(CARGO) test --locked

# Binding a symbol at its first use would count against a call's stack.
test-c: $(C_TESTS:%=$(OUT)/c-tests/%)
	@set -e; for test in $^; do LD_BIND_NOW=1 $$test; done

test-cpp: $(OUT)/cpp-tests/exceptions $(OUT)/cpp-tests/no-exceptions
	@set -e; for test in $^; do LD_BIND_NOW=1 $$test; done

$(OUT)/cpp-tests/%: tests/cpp/header.cpp $(wildcard include/*.h* include/kmps/*.hpp) $(ARCHIVE)
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -f$* $(STRICT) -Wshadow -Wconversion $(SANITIZE) -pthread $< $(ARCHIVE) -o $@

# What was written against each release in tests/compat/releases still works.
test-compat: tool $(ARCHIVE)
	CC='$(CC)' CXX='$(CXX)' SANITIZE='$(SANITIZE)' tests/compat/run.sh $(TOOL) $(ARCHIVE)

$(OUT)/c-tests/%: tests/c/%.c $(wildcard tests/c/*.h) include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(STRICT) -g $(SANITIZE) $(STACK_LIMIT) $< $(ARCHIVE) -lm -pthread -o $@
