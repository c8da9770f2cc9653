#!/bin/sh
# Usage: seal.sh OUTPUT.a [OBJECT...] CARGO_ARCHIVE.a
# Turns the archive that cargo builds into one that links like any C library. Cargo's exports
# Rust's run time and its own copies of libgcc's routines, which clash with the program's. The
# result is one object in which only kmps_* is global, and each function keeps its own section.
# TOOLS is the prefix of the target's binutils.
set -eu
output=$1
shift
: "${TOOLS:=}" "${LD:=${TOOLS}ld}"
NM=${TOOLS}nm OBJCOPY=${TOOLS}objcopy
work=$(mktemp -d "$output.XXXXXX")
trap 'rm -rf "$work"' EXIT

# Naming the format stops nm from handing embedded bitcode to an LLVM plugin that cannot read it.
format=$("${TOOLS}objdump" -f "$1" | sed -n 's/.*file format //p' | head -n 1)
$NM --target="$format" -g --defined-only "$@" 2>"$work/log" |
    awk '$3 ~ /^kmps_/ { print $3 }' | sort -u >"$work/exports"
[ -s "$work/exports" ] || { cat "$work/log"; echo "no kmps_* symbol in $*"; exit 1; } >&2
sed 's/^/--undefined=/' "$work/exports" >"$work/roots"

# Groups are dissolved, or the linker would swap ours for those of another Rust library.
$LD -r --gc-sections --unique='.text.*' --unique='.rodata.*' --force-group-allocation \
    @"$work/roots" -o "$work/all.o" "$@"

# Nothing unwinds, and Arm's unwind tables would pull in libgcc's unwinder.
# shellcheck disable=SC2086
$OBJCOPY --keep-global-symbols="$work/exports" --weaken-symbol=kmps_fatal_error \
    -R .llvmbc -R .llvmcmd -R .llvm_addrsig -R '.ARM.exidx*' -R '.ARM.extab*' ${OBJCOPY_FLAGS:-} \
    "$work/all.o" "$work/local.o"

# What only the discarded code referred to is still listed as undefined.
$NM -u "$work/local.o" | awk '{ print $2 }' >"$work/undefined"
echo kmps_none >>"$work/undefined"
$OBJCOPY --strip-unneeded-symbols="$work/undefined" "$work/local.o" "$work/kmps.o"

"${TOOLS}ar" rcsD "$work/libkmps.a" "$work/kmps.o"
mv "$work/libkmps.a" "$output"
