#!/bin/sh
# The recipes that use a build where it is, each in a tree of its own.
set -eu
. tests/install/recipes.sh

fresh_tree "$work/readme"
follow README.md 'make demo' '/make test/d'
grep -q 'proved best' "$work/log" || fail "the demo: $(cat "$work/log")"
recipe README.md 'kmps_model_parse' >example.c
follow README.md 'cc -Iinclude'
expect -3.465736 "$(./a.out)"

fresh_tree "$work/ctypes"
follow docs/install.md 'make shared'
grep -q '^2	10	-1.00' "$work/log" || fail "ctypes: $(cat "$work/log")"

if has arm-none-eabi-gcc qemu-system-arm; then
    fresh_tree "$work/firmware"
    board=examples-c/firmware
    cp $board/target.pfa .
    # The tool is installed by then. The target may be too, or `core` is built from source.
    quietly cargo build --locked --release -p kmps --target-dir "$work/tool"
    PATH=$work/tool/release:$PATH
    follow docs/firmware.md 'make library-thumb' '/rustup/d'
    quietly arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -I. -Iinclude --specs=rdimon.specs \
        -nostartfiles -T $board/board.ld $board/startup.c tests/install/image.c \
        target/thumbv7em-none-eabihf/release/libkmps.a -Wl,--gc-sections -o image.elf
    expect "$BEST_MATCH" "$(in_qemu image.elf)"
fi

fresh_tree "$work/refusals"
# refuses_in_one_line TEXT MAKE_ARGUMENT...
refuses_in_one_line() {
    reason=$1
    shift
    refused "$reason" make "$@"
    expect 1 "$(wc -l <"$work/log")"
}
for target in wasm32-unknown-unknown x86_64-pc-windows-msvc aarch64-apple-darwin msp430-none-elf; do
    refuses_in_one_line 'it is built for Linux' library-$target
done
refuses_in_one_line 'no such target' library-cortex-m4
refuses_in_one_line little-endian library-s390x-unknown-linux-gnu PROFILE=dev
refuses_in_one_line 'no absent-objcopy' library-thumbv6m-none-eabi ARM_TOOLS=absent-

# A variable that is used before it is set drops a prerequisite, and an earlier build can hide that.
quietly make --dry-run --warn-undefined-variables FORCE
! grep 'undefined variable' "$work/log" | grep -v "'ONLY'" || fail "the Makefile reads those before they are set"
echo "the recipes without installing work"
