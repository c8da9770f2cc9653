# The C library. `make library-TARGET` builds it for a microcontroller, in target/TARGET/release.

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# The ABI only grows, so the soname does not follow the version.
SONAME := libkmps.so.0
SHARED := $(OUT)/libkmps.so

STATICLIB := -p kmps-ffi --crate-type staticlib --features runtime
LIBRARY_PROFILE := $(if $(filter dev,$(PROFILE)),library-dev,library)
CARGO_ARCHIVE := $(TARGET_DIR)/$(LIBRARY_PROFILE)/libkmps.a

# Under `sudo make install` there may be no cargo, and what `make` built is used as it is.
HAVE_CARGO := $(shell command -v $(firstword $(CARGO)))

$(CARGO_ARCHIVE): $(if $(HAVE_CARGO),FORCE)
	$(CARGO) rustc $(STATICLIB) --profile $(LIBRARY_PROFILE)

ifeq ($(shell uname),Darwin)
# Sealing needs ELF and GNU binutils.
$(ARCHIVE): $(CARGO_ARCHIVE)
	@mkdir -p $(@D)
	cp $< $@
else
$(ARCHIVE): $(CARGO_ARCHIVE) packaging/seal.sh
	@mkdir -p $(@D)
	packaging/seal.sh $@ $<
endif

.PHONY: shared
shared: $(SHARED)

$(SHARED): $(ARCHIVE)
	$(CC) -shared $(LDFLAGS) -Wl,-soname,$(SONAME) -Wl,-z,defs \
	    -Wl,--whole-archive $< -Wl,--no-whole-archive -o $@
	ln -sf $(@F) $(@D)/$(SONAME)

# Bare-metal targets.

ARM_TOOLS ?= arm-none-eabi-
RISCV_TOOLS ?= riscv64-unknown-elf-
CROSS_DIR := $(TARGET_DIR)/cross

# Our own crates for size above all; the arithmetic routines that they call keep their speed.
SMALLEST := $(foreach crate,kmps-core kmps-ffi,--config 'profile.firmware.package.$(crate).opt-level="z"')

# Each takes a Rust target.
tools = $(if $(filter riscv%,$1),$(RISCV_TOOLS),$(ARM_TOOLS))
linker = $(call tools,$1)ld $(if $(filter riscv32%,$1),-m elf32lriscv)
riscv_isa = $(subst riscv,rv,$(firstword $(subst -, ,$1)))
assembler = $(call tools,$1)as $(if $(filter riscv%,$1),-march=$(call riscv_isa,$1))
cross_cargo = packaging/cross-cargo.sh $1 rustc --target-dir $(CROSS_DIR)
# A stack note in one object makes the linker warn about each object that has none, as GCC's do.
# Unwind tables come with the arithmetic routines of RISC-V, and nothing unwinds.
cross_seal = TOOLS=$(call tools,$1) LD='$(call linker,$1)' \
    OBJCOPY_FLAGS='-R .note.GNU-stack -R .eh_frame' packaging/seal.sh

library-%: $(TARGET_DIR)/%/$(notdir $(OUT))/libkmps.a FORCE
	@echo built $<

$(CROSS_DIR)/%/firmware/libkmps.a: FORCE
	@mkdir -p $(@D)
	$(call cross_cargo,$*) $(STATICLIB) --profile firmware $(SMALLEST) \
	    -- --emit asm=$(abspath $(@D))/kmps.s

$(CROSS_DIR)/%/library-dev/libkmps.a: FORCE
	$(call cross_cargo,$*) $(STATICLIB) --profile library-dev

# The library's own code comes from the assembly, and only the arithmetic routines from the archive.
$(TARGET_DIR)/%/release/libkmps.a: $(CROSS_DIR)/%/firmware/libkmps.a packaging/seal.sh \
		packaging/split-constants.awk mk/library.mk
	@mkdir -p $(@D)
	awk -f packaging/split-constants.awk $(<D)/kmps.s >$(<D)/split.s
	$(call assembler,$*) $(<D)/split.s -o $(<D)/split.o
	$(call cross_seal,$*) $@ $(<D)/split.o $<

$(TARGET_DIR)/%/debug/libkmps.a: $(CROSS_DIR)/%/library-dev/libkmps.a packaging/seal.sh mk/library.mk
	@mkdir -p $(@D)
	$(call cross_seal,$*) $@ $<

.PRECIOUS: $(CROSS_DIR)/%/firmware/libkmps.a $(CROSS_DIR)/%/library-dev/libkmps.a \
    $(TARGET_DIR)/%/release/libkmps.a $(TARGET_DIR)/%/debug/libkmps.a
