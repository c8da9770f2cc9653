# Tests. `make test-c ONLY=scan` runs one file of tests/c.

C_TESTS := $(or $(ONLY),$(basename $(notdir $(wildcard tests/c/*.c))))

.PHONY: test test-rust test-c test-compat
test: test-rust test-c

test-rust:
	$(CARGO) test --locked

test-c: $(C_TESTS:%=$(OUT)/c-tests/%)
	@set -e; for test in $^; do $$test; done

# What was written against each release in tests/compat/releases still works.
test-compat: tool $(ARCHIVE)
	CC='$(CC)' CXX='$(CXX)' SANITIZE='$(SANITIZE)' tests/compat/run.sh $(TOOL) $(ARCHIVE)

$(OUT)/c-tests/%: tests/c/%.c tests/c/check.h include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(STRICT) -g $(SANITIZE) $< $(ARCHIVE) -lm -o $@
