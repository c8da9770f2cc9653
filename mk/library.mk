# The C library.

LIBRARY_PROFILE := $(if $(filter dev,$(PROFILE)),library-dev,library)

$(ARCHIVE): FORCE
	$(CARGO) rustc -p kmps-ffi --profile $(LIBRARY_PROFILE) --crate-type staticlib --features runtime
	@mkdir -p $(@D)
	cp -p $(TARGET_DIR)/$(LIBRARY_PROFILE)/libkmps.a $@
