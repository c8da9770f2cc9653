# `make install PREFIX=/usr/local DESTDIR=`, its reverse, and their tests.

DESTDIR ?=
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
INCLUDEDIR ?= $(PREFIX)/include
LIBDIR ?= $(PREFIX)/lib
DATADIR ?= $(PREFIX)/share

INSTALL_STEP = DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" BINDIR="$(BINDIR)" LIBDIR="$(LIBDIR)" \
    INCLUDEDIR="$(INCLUDEDIR)" DATADIR="$(DATADIR)" VERSION=$(VERSION) SONAME=$(SONAME) \
    CC='$(CC)' packaging/install.sh

.PHONY: install uninstall notices test-notices test-install test-package
install: $(if $(USE_CARGO),tool) $(ARCHIVE) $(OUT)/libkmps.so
	@$(INSTALL_STEP) install $(OUT)

uninstall:
	@$(INSTALL_STEP) uninstall

notices:
	packaging/notices.sh write

test-notices:
	packaging/notices.sh check

# The manual's recipes, each in a tree of its own. `make test-install ONLY=cmake` runs one file.
test-install: $(addprefix test-install-,$(or $(ONLY),installed uninstalled cmake))
test-install-%: FORCE
	tests/install/$*.sh

test-package:
	tests/install/packaged.sh
