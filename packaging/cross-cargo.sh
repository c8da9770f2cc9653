#!/bin/sh
# Usage: cross-cargo.sh TARGET COMMAND [ARGUMENT...]
# Runs a cargo command for a bare-metal target: with rustup's copy of `core` where the target is
# installed, else building `core` with the first toolchain that has its source.
set -eu
target=$1 command=$2
shift 2

if [ -d "$(rustc --print target-libdir --target "$target")" ]; then
    exec cargo "$command" --target "$target" "$@"
fi
for bin in "$(dirname "$(command -v rustc)")" /usr/bin; do
    [ -x "$bin/rustc" ] && [ -x "$bin/cargo" ] || continue
    if [ -d "$("$bin/rustc" --print sysroot)/lib/rustlib/src/rust/library/core" ]; then
        export RUSTC_BOOTSTRAP=1 RUSTC="$bin/rustc"
        exec "$bin/cargo" "$command" -Zbuild-std=core --target "$target" "$@"
    fi
done
echo "Rust has no library for $target: run 'rustup target add $target'," \
    "or see docs/firmware.md" >&2
exit 1
