# `make` builds the tool and the library in target/release. CONTRIBUTING.md lists the other targets.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
TARGET_DIR := $(CARGO_TARGET_DIR)
# Absolute, because Criterion reads it from a benchmark's own folder.
export CARGO_TARGET_DIR := $(abspath $(TARGET_DIR))

# PROFILE=dev builds quickly, into target/debug.
PROFILE ?= release
OUT := $(TARGET_DIR)/$(if $(filter dev,$(PROFILE)),debug,release)
TOOL := $(OUT)/kmps
ARCHIVE := $(OUT)/libkmps.a
# Only Linux has the shared library.
SHARED := $(if $(filter Linux,$(shell uname)),$(OUT)/libkmps.so)

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# The ABI only grows, so the soname does not follow the version.
SONAME := libkmps.so.0

# `sudo make install` uses what `make` built as it is: root may have no cargo, or an older one.
INSTALLS_AS_BUILT := $(and $(value SUDO_USER),$(filter install,$(value MAKECMDGOALS)),$(wildcard $(TOOL)))
USE_CARGO := $(if $(INSTALLS_AS_BUILT),,$(shell $(CARGO) --version 2>/dev/null))

STRICT := -Wall -Wextra -Werror -pedantic -Iinclude
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all

.DELETE_ON_ERROR:
.PHONY: all tool header FORCE
all: tool $(ARCHIVE) $(SHARED)

tool:
	$(CARGO) build --locked --profile $(PROFILE) -p kmps

header:
	KMPS_WRITE_HEADER=include/kmps.h $(CARGO) check -p kmps

# A rule's prerequisites are expanded as it is read, so what these files share is defined above.
include $(sort $(wildcard mk/*.mk))
