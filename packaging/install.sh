#!/bin/sh
# Usage: install.sh install BUILD_FOLDER | install.sh uninstall
# mk/install.mk sets the folders, CC, VERSION and SONAME.
set -eu
umask 022

absolute() {
    case $1 in
    /* | '') printf '%s\n' "$1" ;;
    '~'/*) printf '%s\n' "$HOME${1#?}" ;;
    *) printf '%s\n' "$PWD/$1" ;;
    esac
}
PREFIX=$(absolute "$PREFIX") INCLUDEDIR=$(absolute "$INCLUDEDIR") LIBDIR=$(absolute "$LIBDIR")
BINDIR=$(absolute "$BINDIR")
root=$(absolute "$DESTDIR")
bin=$root$BINDIR include=$root$INCLUDEDIR lib=$root$LIBDIR
share=$root$(absolute "$DATADIR")

# fill SOURCE/NAME FOLDER: SOURCE/NAME.in, with each @VARIABLE@ replaced, becomes FOLDER/NAME.
fill() {
    awk '{
        for (done = ""; match($0, /@[A-Z_]+@/); $0 = substr($0, RSTART + RLENGTH))
            done = done substr($0, 1, RSTART - 1) ENVIRON[substr($0, RSTART + 1, RLENGTH - 2)]
        print done $0
    }' "$1.in" >"$2/${1##*/}"
}

if [ "$1" = uninstall ]; then
    rm -f "$bin/kmps" "$include/kmps.h" "$include/kmps.hpp" "$include"/kmps/*.hpp \
        "$lib/libkmps.a" "$lib/libkmps.so" "$lib/$SONAME" \
        "$lib/libkmps.so.$VERSION" "$lib/pkgconfig/kmps.pc" "$lib"/cmake/kmps/kmps-* \
        "$share/man/man1/kmps.1" "$share"/man/man1/kmps-*.1 \
        "$share/bash-completion/completions/kmps" "$share/zsh/site-functions/_kmps" \
        "$share/fish/vendor_completions.d/kmps.fish" \
        "$share"/doc/kmps/LICENSE-* "$share"/doc/kmps/notices/*
    for folder in "$include/kmps" "$lib/cmake/kmps" "$share/doc/kmps/notices" "$share/doc/kmps"; do
        [ ! -d "$folder" ] || rmdir "$folder"
    done
    exit
fi

# The pkg-config and CMake files find the rest of the tree from where they are.
way() { realpath --canonicalize-missing --no-symlinks --relative-to="$1/" "$2/"; }
escaped() { way "$@" | sed 's/[ #"\\]/\\&/g'; }
PC_TO_PREFIX=$(escaped "$LIBDIR/pkgconfig" "$PREFIX")
PREFIX_TO_INCLUDE=$(escaped "$PREFIX" "$INCLUDEDIR") PREFIX_TO_LIB=$(escaped "$PREFIX" "$LIBDIR")
LIB_TO_INCLUDE=$(way "$LIBDIR" "$INCLUDEDIR") LIB_TO_BIN=$(way "$LIBDIR" "$BINDIR")
probed=$($CC -E cmake/kmps-target.c)
RUST_TARGET=$(echo "$probed" | sed -n 's/^kmps_target "\(.*\)"/\1/p') MACHINE=$(uname -m)
export PC_TO_PREFIX PREFIX_TO_INCLUDE PREFIX_TO_LIB LIB_TO_INCLUDE LIB_TO_BIN RUST_TARGET MACHINE

built=$2
mkdir -p "$bin" "$include/kmps" "$lib/pkgconfig" "$lib/cmake/kmps" "$share/doc/kmps/notices"
install -m 755 "$built/kmps" "$bin"
install -m 644 include/kmps.h include/kmps.hpp "$include"
install -m 644 include/kmps/*.hpp "$include/kmps"
install -m 644 "$built/libkmps.a" "$lib"
install -m 755 "$built/libkmps.so" "$lib/libkmps.so.$VERSION"
ln -sf "libkmps.so.$VERSION" "$lib/$SONAME"
ln -sf "$SONAME" "$lib/libkmps.so"
fill packaging/kmps.pc "$lib/pkgconfig"
fill cmake/kmps-config.cmake "$lib/cmake/kmps"
fill cmake/kmps-config-version.cmake "$lib/cmake/kmps"
install -m 644 cmake/kmps-image.cmake cmake/kmps-target.cmake cmake/kmps-target.c "$lib/cmake/kmps"
install -m 644 LICENSE-APACHE LICENSE-MIT "$share/doc/kmps"
install -m 644 notices/* "$share/doc/kmps/notices"
"$built/kmps" manual "$share"
echo "installed kmps $VERSION in $root$PREFIX"
