# `make firmware`: the archives for microcontrollers, the examples in QEMU, and their figures.

M4 := thumbv7em-none-eabihf
M0 := thumbv6m-none-eabi
FIRMWARE_TARGETS ?= $(M4) $(M0) riscv32imac-unknown-none-elf
ARM_TARGETS := $(filter $(M4) $(M0),$(FIRMWARE_TARGETS))

cpu.$(M4) := -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard
cpu.$(M0) := -mcpu=cortex-m0 -mfloat-abi=soft
board.$(M4) := -M mps2-an386
board.$(M0) := -M microbit -global nrf51-soc.flash-size=1048576 -global nrf51-soc.sram-size=262144

BOARD := examples-c/firmware
FIRMWARE_OUT := $(TARGET_DIR)/firmware-examples
FIRMWARE_EXAMPLES := sequencer repair
FIRMWARE_HEADERS := include/kmps.h $(BOARD)/example.h $(FIRMWARE_OUT)/target.h \
    $(FIRMWARE_OUT)/partial.h

# Each takes a Rust target.
firmware_archive = $(TARGET_DIR)/$1/release/libkmps.a
firmware_cc = $(ARM_TOOLS)gcc -mthumb $(cpu.$1) -std=c99 $(STRICT) -Os --specs=rdimon.specs \
    -nostartfiles -T $(BOARD)/board.ld -Wl,--gc-sections,--fatal-warnings $(BOARD)/startup.c
qemu = timeout 120 qemu-system-arm $(board.$1) -icount shift=0 -display none -serial null \
    -monitor none -nic none -semihosting -kernel

.PHONY: firmware firmware-examples firmware-linking firmware-figures test-linking
firmware: firmware-examples firmware-linking firmware-figures

$(FIRMWARE_OUT)/target.h: TABLE_BUDGET := --memory 64K --full
$(FIRMWARE_OUT)/partial.h: TABLE_BUDGET := --memory 4K
$(FIRMWARE_OUT)/target.h $(FIRMWARE_OUT)/partial.h: $(BOARD)/target.pfa tool
	@mkdir -p $(@D)
	$(TOOL) compile $< -p 0.003 --both-strands $(TABLE_BUDGET) -o $@

$(FIRMWARE_OUT)/host/%.txt: $(BOARD)/%.c $(FIRMWARE_HEADERS) $(ARCHIVE)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(STRICT) -g $(SANITIZE) -I$(FIRMWARE_OUT) $< $(ARCHIVE) -o $(@D)/$*
	$(@D)/$* >$@

define run_in_qemu
$(FIRMWARE_OUT)/$1/%.txt: $(BOARD)/%.c $(FIRMWARE_HEADERS) $(call firmware_archive,$1)
	@mkdir -p $$(@D)
	$$(call firmware_cc,$1) -I$(FIRMWARE_OUT) $$< $(call firmware_archive,$1) -o $$(@D)/$$*.elf
	$$(call qemu,$1) $$(@D)/$$*.elf >$$@
endef
$(foreach target,$(M4) $(M0),$(eval $(call run_in_qemu,$(target))))

firmware-examples: $(foreach target,host $(ARM_TARGETS), \
		$(FIRMWARE_EXAMPLES:%=$(FIRMWARE_OUT)/$(target)/%.txt))
	@set -e; cd $(FIRMWARE_OUT); for example in $(FIRMWARE_EXAMPLES); do \
	    for target in $(ARM_TARGETS); do diff host/$$example.txt $$target/$$example.txt; done; \
	    echo "$$example, the same on the host and on $(ARM_TARGETS):"; \
	    tail -n 4 host/$$example.txt; \
	done

firmware-linking: $(FIRMWARE_TARGETS:%=firmware-linking-%)
firmware-linking-%: $(call firmware_archive,%) $(TARGET_DIR)/%/debug/libkmps.a FORCE
	TOOLS=$(call tools,$*) LD='$(call linker,$*)' \
	    $(if $(cpu.$*),COMPILE='$(call firmware_cc,$*)' RUN='$(call qemu,$*)') \
	    tests/linking/bare-metal.sh $* $(CROSS_DIR) $(filter %.a,$^)

firmware-figures: $(FIRMWARE_TARGETS:%=firmware-figures-%)
$(ARM_TARGETS:%=firmware-figures-%): firmware-figures-%: $(FIRMWARE_OUT)/%/measure.txt
$(FIRMWARE_TARGETS:%=firmware-figures-%): firmware-figures-%: $(call firmware_archive,%) FORCE
	@TOOLS=$(call tools,$*) LD='$(call linker,$*)' $(BOARD)/figures.sh $* $< $(filter %.txt,$^)

# The host's archives, in both profiles. It needs no cross tools.
test-linking:
	$(MAKE) PROFILE=dev shared
	$(MAKE) PROFILE=release shared
	tests/linking/host.sh $(TARGET_DIR)/debug $(TARGET_DIR)/release
