# `make install PREFIX=/usr/local DESTDIR=`, its reverse, and their tests.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
INCLUDEDIR ?= $(PREFIX)/include
LIBDIR ?= $(PREFIX)/lib
DATADIR ?= $(PREFIX)/share

INSTALL_STEP = DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" BINDIR="$(BINDIR)" LIBDIR="$(LIBDIR)" \
    INCLUDEDIR="$(INCLUDEDIR)" DATADIR="$(DATADIR)" VERSION=$(VERSION) SONAME=$(SONAME) \
    packaging/install.sh

.PHONY: install uninstall test-install test-package
install: $(if $(HAVE_CARGO),tool) $(ARCHIVE) $(SHARED)
	@$(INSTALL_STEP) install $(OUT)

uninstall:
	@$(INSTALL_STEP) uninstall

test-install:
	MAKE='$(MAKE)' tests/install/installed.sh

test-package:
	tests/install/packaged.sh
