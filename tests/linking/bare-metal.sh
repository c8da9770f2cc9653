#!/bin/sh
# Usage: bare-metal.sh TARGET CARGO_FOLDER ARCHIVE...
# Checks that each archive links into firmware. TOOLS is the prefix of the target's binutils and LD
# its linker. Where there is a C compiler and an emulator, COMPILE and RUN are their commands.
set -eu
target=$1 cargo_folder=$2
shift 2
. tests/linking/checks.sh

packaging/cross-cargo.sh "$target" build --quiet --profile library-dev \
    --manifest-path tests/linking/second/Cargo.toml --target-dir "$cargo_folder"
# Unsealed, it has a stack note, which makes the linker warn about every object that has none.
second=$work/second.a
cp "$cargo_folder/$target/library-dev/libsecond.a" "$second"
[ -z "${COMPILE:-}" ] || "${TOOLS}objcopy" -R .note.GNU-stack "$second"

has_attribute() { "${TOOLS}readelf" -hA "$archive" | grep -q "$1"; }

for archive; do
    exports_the_header "$archive"
    needs_only "$archive" ''
    "${TOOLS}size" "$archive" | awk 'NR == 2 { exit $2 + $3 != 0 }' || fail "$archive has static RAM"
    $LD --fatal-warnings -z noexecstack -e second_ratio -u second_ratio --whole-archive "$archive" \
        --no-whole-archive "$second" -o "$work/both" || fail "$archive clashes with other Rust"

    case $target in
    *-eabihf) has_attribute 'Tag_ABI_VFP_args: VFP registers' && has_attribute 'SP only' ;;
    *-eabi) has_attribute 'Tag_CPU_arch: v6S-M' && ! has_attribute 'Tag_FP_arch\|VFP_args' ;;
    riscv32imac-*) has_attribute 'RVC, soft-float ABI' ;;
    esac || fail "$archive has the wrong float ABI"
    ! has_attribute Tag_ABI_enum_size || fail "$archive depends on the size of an enum"

    if [ -z "${COMPILE:-}" ]; then
        echo "$archive links cleanly (SKIPPED: running it, for want of a board)"
        continue
    fi
    links_cleanly "$archive" "$second" 70
    # newlib has short enums, so the linker objects to the program's, though not to ours.
    ends_with 0 -fno-short-enums -Wl,--no-enum-size-warning "$PROGRAM" "$archive"
    ends_with 0 --specs=nano.specs "$PROGRAM" "$archive"
    case $target in *-eabihf)
        # shellcheck disable=SC2086
        if $COMPILE -mfloat-abi=softfp "$PROGRAM" "$archive" -o "$work/program" 2>"$work/log"; then
            fail "$archive links into a program with another float ABI"
        fi
        grep -q 'kmps.o) uses VFP register arguments' "$work/log" || fail "$(cat "$work/log")"
        ;;
    esac
    echo "$archive links cleanly"
done
