# Tests. `make test-c ONLY=scan` runs one file of tests/c.

SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all
C_TESTS := $(or $(ONLY),$(basename $(notdir $(wildcard tests/c/*.c))))

.PHONY: test test-rust test-c
test: test-rust test-c

test-rust:
	$(CARGO) test --locked

test-c: $(C_TESTS:%=$(OUT)/c-tests/%)
	@set -e; for test in $^; do $$test; done

$(OUT)/c-tests/%: tests/c/%.c tests/c/check.h include/kmps.h $(ARCHIVE)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(STRICT) -g $(SANITIZE) $< $(ARCHIVE) -lm -o $@
