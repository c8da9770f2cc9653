# `make firmware`: the archives for microcontrollers, the examples in QEMU, and their figures.
# The parts are in boards.mk. `FIRMWARE_TARGETS` or `PARTS` chooses fewer.

FIRMWARE_TARGETS ?= $(sort $(foreach part,$(ALL_PARTS),$(target.$(part))))
PARTS ?= $(foreach part,$(ALL_PARTS),$(if $(filter $(target.$(part)),$(FIRMWARE_TARGETS)),$(part)))
# These run measure.c, which counts stack and instructions.
MEASURED_PARTS := cortex-m0 cortex-m3 cortex-m4-hard cortex-m33-hard
# These link the debug archive too.
DEBUG_PARTS := cortex-m0 cortex-m4-hard rv32imc

FIRMWARE_OUT := $(TARGET_DIR)/firmware-examples
FIRMWARE_EXAMPLES := sequencer enrich repair
FIRMWARE_HEADERS := include/kmps.h $(BOARD)/example.h $(FIRMWARE_OUT)/target.h \
    $(FIRMWARE_OUT)/partial.h $(BOARD)/instrument.h $(FIRMWARE_OUT)/kit.h

# Takes a part.
firmware_archive = $(TARGET_DIR)/$(target.$1)/release/libkmps.a

.PHONY: firmware firmware-examples firmware-dictionary firmware-linking firmware-figures test-linking
firmware: firmware-examples firmware-dictionary firmware-linking firmware-figures

$(FIRMWARE_OUT)/target.h: TABLE_BUDGET := --memory 64K --full
$(FIRMWARE_OUT)/partial.h: TABLE_BUDGET := --memory 4K
$(FIRMWARE_OUT)/target.h $(FIRMWARE_OUT)/partial.h: $(BOARD)/target.pfa tool
	@mkdir -p $(@D)
	$(TOOL) compile $< -p 0.003 --both-strands $(TABLE_BUDGET) -o $@

$(FIRMWARE_OUT)/kit.h: $(BOARD)/kit.fa tool
	@mkdir -p $(@D)
	$(TOOL) compile $< -o $@

$(FIRMWARE_OUT)/host/%.txt: $(BOARD)/%.c $(FIRMWARE_HEADERS) $(ARCHIVE)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(STRICT) -g $(SANITIZE) -I$(FIRMWARE_OUT) $< $(ARCHIVE) -o $(@D)/$*
	$(@D)/$* >$@

define run_in_qemu
$(FIRMWARE_OUT)/$1/%.txt: $(BOARD)/%.c $(FIRMWARE_HEADERS) $(call firmware_archive,$1)
	@mkdir -p $$(@D)
	$$(call firmware_cc,$1) -I$(FIRMWARE_OUT) $$< $(call firmware_archive,$1) -o $$(@D)/$$*.elf
	$$(call qemu,$1) $$(@D)/$$*.elf >$$@

firmware-linking-$1: $(call firmware_archive,$1) \
    $(if $(filter $1,$(DEBUG_PARTS)),$(TARGET_DIR)/$(target.$1)/debug/libkmps.a)
$(if $(filter $1,$(MEASURED_PARTS)),firmware-figures-$(target.$1): $(FIRMWARE_OUT)/$1/measure.txt)
endef
$(foreach part,$(ALL_PARTS),$(eval $(call run_in_qemu,$(part))))

firmware-examples: $(foreach part,host $(PARTS),$(FIRMWARE_EXAMPLES:%=$(FIRMWARE_OUT)/$(part)/%.txt))
	@set -e; cd $(FIRMWARE_OUT); for example in $(FIRMWARE_EXAMPLES); do \
	    for part in $(PARTS); do diff host/$$example.txt $$part/$$example.txt; done; \
	    echo "$$example, the same on the host and on $(strip $(PARTS)):"; \
	    tail -n 4 host/$$example.txt; \
	done

# The words of the King James Bible, from Debian's bible-kjv. Repeated lines add up to their counts.
$(FIRMWARE_OUT)/words.h: tool
	@mkdir -p $(@D)
	bible -f gen1:1-rev22:21 </dev/null >$(@D)/verses.txt
	cut -d ' ' -f 2- $(@D)/verses.txt | tr A-Z a-z | tr -cs a-z '\n' >$(@D)/words.txt
	$(TOOL) compile --format list $(@D)/words.txt -o $@

DICTIONARY_RUNS := $(foreach part,host $(filter cortex-m4-hard,$(PARTS)),$(FIRMWARE_OUT)/$(part)/dictionary.txt)
$(DICTIONARY_RUNS): $(FIRMWARE_OUT)/words.h
firmware-dictionary: $(DICTIONARY_RUNS)
	@set -e; for run in $^; do diff $< $$run; done; grep -q '^begining: beginning' $<; cat $<

firmware-linking: $(PARTS:%=firmware-linking-%)
$(ALL_PARTS:%=firmware-linking-%): firmware-linking-%: FORCE
	@COMPILE='$(call firmware_cc,$*)' RUN='$(call qemu,$*)' \
	    tests/linking/bare-metal.sh $* $(target.$*) $(TARGET_DIR)/cross $(filter %.a,$^)

firmware-figures: $(sort $(foreach part,$(PARTS),firmware-figures-$(target.$(part))))
firmware-figures-%: $(TARGET_DIR)/%/release/libkmps.a FORCE
	@$(BOARD)/figures.sh $* $< $(filter %.txt,$^)

# The host's archives, in both profiles. It needs no cross tools.
test-linking:
	$(MAKE) PROFILE=dev shared
	$(MAKE) PROFILE=release shared
	tests/linking/host.sh $(TARGET_DIR)/debug $(TARGET_DIR)/release
