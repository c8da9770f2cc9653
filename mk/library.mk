# The C library. `make library-TARGET` builds it for another machine, in target/TARGET/release.

BUILD_LIBRARY := CARGO='$(CARGO)' packaging/library.sh

# The script leaves an archive alone when nothing has changed, so its users are not relinked.
$(ARCHIVE): $(if $(USE_CARGO),FORCE)
	$(BUILD_LIBRARY) host $(PROFILE) $(TARGET_DIR) $@

.PHONY: shared
shared: $(OUT)/libkmps.so

$(OUT)/libkmps.so: $(ARCHIVE)
	$(CC) -shared $(LDFLAGS) -Wl,-soname,$(SONAME) -Wl,-z,defs \
	    -Wl,--whole-archive $< -Wl,--no-whole-archive -o $@
	ln -sf $(@F) $(@D)/$(SONAME)

library-%: $(TARGET_DIR)/%/$(notdir $(OUT))/libkmps.a FORCE
	@echo built $<

# Stops make, in one line, if the Rust target cannot be built here. `$(shell)` sees no variable
# that was given on make's command line, so they are passed by name.
refusal = $(shell $(foreach name,CROSS_COMPILE ARM_TOOLS RISCV_TOOLS,$(name)='$(value $(name))') \
    $(BUILD_LIBRARY) $1 2>&1)
stop_on = $(if $1,$(error $1))

$(TARGET_DIR)/%/release/libkmps.a: FORCE
	$(call stop_on,$(call refusal,$*))$(BUILD_LIBRARY) $* release $(TARGET_DIR) $@

$(TARGET_DIR)/%/debug/libkmps.a: FORCE
	$(call stop_on,$(call refusal,$*))$(BUILD_LIBRARY) $* dev $(TARGET_DIR) $@

.PRECIOUS: $(TARGET_DIR)/%/release/libkmps.a $(TARGET_DIR)/%/debug/libkmps.a
