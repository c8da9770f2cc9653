#!/bin/sh
# Usage: install.sh install BUILD_FOLDER | install.sh uninstall
# mk/install.mk sets the folders, VERSION and SONAME.
set -eu
umask 022

# Folders are written into the pkg-config and CMake files, so they must not be relative.
absolute() {
    case $1 in
    /* | '') printf '%s\n' "$1" ;;
    '~'/*) printf '%s\n' "$HOME${1#?}" ;;
    *) printf '%s\n' "$PWD/$1" ;;
    esac
}
PREFIX=$(absolute "$PREFIX") INCLUDEDIR=$(absolute "$INCLUDEDIR") LIBDIR=$(absolute "$LIBDIR")
root=$(absolute "$DESTDIR")
bin=$root$(absolute "$BINDIR") include=$root$INCLUDEDIR lib=$root$LIBDIR
share=$root$(absolute "$DATADIR")

# fill NAME FOLDER: packaging/NAME.in, with each @VARIABLE@ replaced, becomes FOLDER/NAME.
fill() {
    awk '{
        for (done = ""; match($0, /@[A-Z]+@/); $0 = substr($0, RSTART + RLENGTH))
            done = done substr($0, 1, RSTART - 1) ENVIRON[substr($0, RSTART + 1, RLENGTH - 2)]
        print done $0
    }' "packaging/$1.in" >"$2/$1"
}

if [ "$1" = uninstall ]; then
    rm -f "$bin/kmps" "$include/kmps.h" "$lib/libkmps.a" "$lib/libkmps.so" "$lib/$SONAME" \
        "$lib/libkmps.so.$VERSION" "$lib/pkgconfig/kmps.pc" "$lib"/cmake/kmps/kmps-config*.cmake \
        "$share/man/man1/kmps.1" "$share"/man/man1/kmps-*.1 \
        "$share/bash-completion/completions/kmps" "$share/zsh/site-functions/_kmps" \
        "$share/fish/vendor_completions.d/kmps.fish"
    [ ! -d "$lib/cmake/kmps" ] || rmdir "$lib/cmake/kmps"
    exit
fi

built=$2
mkdir -p "$bin" "$include" "$lib/pkgconfig" "$lib/cmake/kmps"
install -m 755 "$built/kmps" "$bin"
install -m 644 include/kmps.h "$include"
install -m 644 "$built/libkmps.a" "$lib"
install -m 755 "$built/libkmps.so" "$lib/libkmps.so.$VERSION"
ln -sf "libkmps.so.$VERSION" "$lib/$SONAME"
ln -sf "$SONAME" "$lib/libkmps.so"
fill kmps.pc "$lib/pkgconfig"
fill kmps-config.cmake "$lib/cmake/kmps"
fill kmps-config-version.cmake "$lib/cmake/kmps"
"$built/kmps" manual "$share"
echo "installed kmps $VERSION in $root$PREFIX"
