# `make` builds the tool and libkmps.a in target/release. The README lists the other targets.

CARGO ?= cargo
TARGET_DIR ?= $(or $(CARGO_TARGET_DIR),target)
# Absolute, because Criterion reads it from a benchmark's own folder.
export CARGO_TARGET_DIR := $(abspath $(TARGET_DIR))

# PROFILE=dev builds quickly, into target/debug.
PROFILE ?= release
OUT := $(TARGET_DIR)/$(if $(filter dev,$(PROFILE)),debug,release)
TOOL := $(OUT)/kmps
ARCHIVE := $(OUT)/libkmps.a

STRICT := -Wall -Wextra -Werror -pedantic -Iinclude

.PHONY: all tool header FORCE
all: tool $(ARCHIVE)

tool:
	$(CARGO) build --locked --profile $(PROFILE) -p kmps

header:
	KMPS_WRITE_HEADER=include/kmps.h $(CARGO) check -p kmps

include $(sort $(wildcard mk/*.mk))
