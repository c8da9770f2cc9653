#!/bin/sh
# Usage: bare-metal.sh PART TARGET CARGO_FOLDER ARCHIVE...
# Checks that each archive links into firmware for a part. COMPILE and RUN are the commands of its
# C compiler and its emulator.
set -eu
part=$1 target=$2 cargo_folder=$3
shift 3
. packaging/binutils.sh
. tests/linking/checks.sh

# Builds someone else's Rust library, in the archive's own profile so that they share `core`.
build_second() {
    case $archive in */debug/libkmps.a) profile=library-dev ;; *) profile=firmware ;; esac
    packaging/cross-cargo.sh "$target" build --quiet --profile $profile \
        --manifest-path tests/linking/second/Cargo.toml --target-dir "$cargo_folder"
    second=$work/second.a
    cp "$cargo_folder/$target/$profile/libsecond.a" "$second"
    # Some toolchains add routines in C, with relocations that older RISC-V binutils cannot read.
    case $target in riscv*)
        "${TOOLS}ar" t "$second" | sed '/\.rcgu\.o$/d' | xargs "${TOOLS}ar" d "$second" 2>"$work/log" ||
            fail "$(cat "$work/log")" ;;
    esac
    # Unsealed, it has a stack note, which makes the linker warn about every object that has none.
    "${TOOLS}objcopy" -R .note.GNU-stack "$second"
}

has_attribute() { "${TOOLS}readelf" -hA "$archive" | grep -q "$1"; }
hard_float() { has_attribute 'Tag_ABI_VFP_args: VFP registers' && has_attribute 'SP only'; }
soft_float() { ! has_attribute 'Tag_FP_arch\|VFP_args'; }

# refuses FLAG MESSAGE: a program with another float ABI does not link.
refuses() {
    # shellcheck disable=SC2086 # The command and the flag are lists.
    if $COMPILE $1 "$PROGRAM" "$archive" -o "$work/program" 2>"$work/log"; then
        fail "$archive links into a program with another float ABI"
    fi
    grep -q "$2" "$work/log" || fail "$(cat "$work/log")"
}

for archive; do
    build_second
    exports_the_header "$archive"
    needs_only "$archive" ''
    "${TOOLS}size" "$archive" | awk 'NR == 2 { exit $2 + $3 != 0 }' || fail "$archive has static RAM"
    $LD --fatal-warnings -z noexecstack -e second_ratio -u second_ratio --whole-archive "$archive" \
        --no-whole-archive "$second" -o "$work/both" || fail "$archive clashes with other Rust"

    case $target in
    thumbv6m-*) has_attribute 'Tag_CPU_arch: v6S-M' && soft_float ;;
    thumbv7m-*) has_attribute 'Tag_CPU_arch: v7$' && soft_float ;;
    thumbv7em-*hf) has_attribute 'Tag_CPU_arch: v7E-M' && hard_float ;;
    thumbv8m.main-*hf) has_attribute 'v8-M.mainline' && ! has_attribute Tag_DSP && hard_float ;;
    riscv32*) has_attribute 'RVC, soft-float ABI' ;;
    *) false ;;
    esac || fail "$archive is for another processor or float ABI"
    ! has_attribute Tag_ABI_enum_size || fail "$archive depends on the size of an enum"

    case $target in
    thumb*)
        links_cleanly "$archive" "$second" 70
        # newlib has short enums, so the linker objects to the program's, though not to ours.
        ends_with 0 -fno-short-enums -Wl,--no-enum-size-warning "$PROGRAM" "$archive"
        ends_with 0 --specs=nano.specs "$PROGRAM" "$archive"
        ;;
    riscv*)
        links_cleanly "$archive" "$second" 1
        refuses '-march=rv32imafc -mabi=ilp32f' "kmps.o): can't link soft-float modules"
        ;;
    esac
    case $target in *hf) refuses -mfloat-abi=softfp 'kmps.o) uses VFP register arguments' ;; esac
    echo "$archive links cleanly for $part"
done
