#!/bin/sh
# Usage: library.sh TARGET [release|dev CARGO_FOLDER OUTPUT.a]
# Builds libkmps.a for a Rust target, or for `host`. The Makefile and CMake both call this.
# Given only a target, it says in one line why that cannot be built here, or else says nothing.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
target=$1
. "$here/binutils.sh"
: "${CARGO:=cargo}"
case $CARGO in /*) [ ! -x "$CARGO" ] || PATH=${CARGO%/*}:$PATH CARGO=${CARGO##*/} ;; esac

refuse() {
    echo "cannot build libkmps.a for $target: $*" >&2
    exit 1
}

check_target() {
    facts=$(rustc --print cfg --target "$target" 2>/dev/null) ||
        refuse "Rust has no such target; see 'rustc --print target-list'"
    case $target in
    thumb*-none-eabi* | arm*-none-eabi* | riscv*-unknown-none-elf | *-unknown-linux-*) ;;
    *) refuse "it is built for Linux, and for bare-metal Arm and RISC-V; see docs/firmware.md" ;;
    esac
    case $facts in *'target_endian="big"'*) refuse "it needs a little-endian processor" ;; esac
    command -v "${TOOLS}objcopy" >/dev/null ||
        refuse "there is no ${TOOLS}objcopy; install GNU binutils for it, or give their prefix in CROSS_COMPILE"
    why=$("$here/cross-cargo.sh" "$target" rustc --help 2>&1 >/dev/null) || refuse "$why"
}

$CARGO --version >/dev/null 2>&1 || refuse "there is no working cargo; install Rust"
[ "$target" = host ] || check_target
[ $# -gt 1 ] || exit 0

case $2:$target in
dev:*) profile=library-dev ;;
release:*-none-*) profile=firmware ;;
release:*) profile=library ;;
*) refuse "the profile is 'release' or 'dev', not '$2'" ;;
esac
mkdir -p "$3" "$(dirname "$4")"
folder=$(cd "$3" && pwd)
output=$(cd "$(dirname "$4")" && pwd)/$(basename "$4")
set -- --manifest-path "$here/../Cargo.toml" -p kmps-ffi --crate-type staticlib --features runtime \
    --profile $profile

if [ "$target" = host ]; then
    built=$folder/$profile
    $CARGO rustc --target-dir "$folder" "$@"
else
    # Another compiler may do these, and they need not wait for a lock on the host's folder.
    folder=$folder/cross
    [ -z "${CARGO_BUILD_BUILD_DIR:-}" ] || export CARGO_BUILD_BUILD_DIR="$CARGO_BUILD_BUILD_DIR/cross"
    built=$folder/$target/$profile
    if [ $profile = firmware ]; then
        # It stays with cargo's other intermediate files, as cargo does not know that it exists.
        assembly=${CARGO_BUILD_BUILD_DIR:-$folder}/$target/$profile/kmps.s
        mkdir -p "$(dirname "$assembly")"
        # Our own crates for size above all; the arithmetic routines that they call keep their speed.
        set -- "$@" --config 'profile.firmware.package.kmps-core.opt-level="z"' \
            --config 'profile.firmware.package.kmps-ffi.opt-level="z"' -- --emit "asm=$assembly"
    fi
    "$here/cross-cargo.sh" "$target" rustc --target-dir "$folder" "$@"
fi

if [ -f "$output" ] &&
    [ -z "$(find "$built/libkmps.a" "$here"/*.sh "$here"/*.awk -newer "$output")" ]; then
    exit 0
fi

# logged COMMAND...: binutils that do not know a processor object to each of its instructions.
logged() {
    "$@" 2>"$built/binutils.log" ||
        refuse "$(grep -v 'Assembler messages' "$built/binutils.log" | head -n 1) (see $built/binutils.log)"
    cat "$built/binutils.log" >&2
}

set -- "$built/libkmps.a"
if [ $profile = firmware ]; then
    # The library's own code comes from the assembly, and only the arithmetic routines from the archive.
    awk -f "$here/split-constants.awk" "$assembly" >"$built/split.s"
    # shellcheck disable=SC2086 # The command has options.
    logged $AS "$built/split.s" -o "$built/split.o"
    set -- "$built/split.o" "$@"
fi
case $target:$(uname) in
host:Darwin)
    # Sealing needs ELF and GNU binutils.
    cp "$1" "$output"
    ;;
*-none-*)
    # A stack note in one object makes the linker warn about each object that has none, as GCC's do.
    # Unwind tables come with the arithmetic routines of RISC-V, and nothing unwinds.
    logged env OBJCOPY_FLAGS='-R .note.GNU-stack -R .eh_frame' "$here/seal.sh" "$output" "$@"
    ;;
*) logged "$here/seal.sh" "$output" "$@" ;;
esac
