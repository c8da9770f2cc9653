#!/bin/sh
# Builds libkmps.a for AArch64, and runs the C tests under qemu-user: the NEON path gets the same
# cases as the others. Arguments name files of tests/c, such as `motif`; the default is all of them.
set -eu
cd "$(dirname "$0")/.."
target=aarch64-unknown-linux-gnu
cc=aarch64-linux-gnu-gcc
out=${CARGO_TARGET_DIR:-target}/$target/release

skip() {
    echo "SKIPPED AArch64 tests: $1" >&2
    [ -z "${KMPS_NO_SKIPS:-}" ]
    exit
}

command -v $cc >/dev/null || skip "there is no $cc (Debian: gcc-aarch64-linux-gnu, libc6-dev-arm64-cross)"
command -v qemu-aarch64 >/dev/null || skip "there is no qemu-aarch64 (Debian: qemu-user)"

why=$(packaging/library.sh $target 2>&1) || skip "$why"

${MAKE:-make} library-$target

if [ $# -eq 0 ]; then
    for source in tests/c/*.c; do
        set -- "$@" "$(basename "$source" .c)"
    done
fi
for name; do
    $cc -std=c99 -Wall -Wextra -Werror -pedantic -O1 -static -Iinclude "tests/c/$name.c" \
        "$out/libkmps.a" -lm -o "$out/$name"
    printf 'AArch64 '
    qemu-aarch64 "$out/$name"
done
