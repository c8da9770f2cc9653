#!/bin/bash
# run.sh TOOL ARCHIVE: holds today's tool and library to each commit in `releases`.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$here/../.." && pwd)
tool=$(realpath "$1") archive=$(realpath "$2")
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
: "${CC:=cc}" "${CXX:=c++}" "${SANITIZE:=}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "FAILED against $release: $*" >&2
    exit 1
}

entries() { grep -v '^\(#\|$\)' "$1"; }

# c_program SOURCE: builds it with the release's header and today's archive, as $work/program.
c_program() {
    local compiler="$CC -std=c99"
    [[ $1 = *.c ]] || compiler="$CXX -std=c++17"
    # shellcheck disable=SC2086 # The flags are split on purpose.
    $compiler $SANITIZE -I"$old/include" "$1" "$archive" -lm -pthread -o "$work/program" ||
        fail "${1#"$old"/} does not link"
}

check_c() {
    $CC -E -P "$old/include/kmps.h" | grep -oE '\bkmps_[a-z0-9_]+\(' | tr -d '(' | sort -u >"$work/declared"
    nm -g --defined-only "$archive" | awk '{ print $3 }' | sort -u >"$work/exported"
    [ -s "$work/declared" ] || fail "no function was found in its header"
    missing=$(comm -23 "$work/declared" "$work/exported")
    [ -z "$missing" ] || fail "no longer exported:" "$missing"

    for source in "$old"/tests/c/*.c; do
        c_program "$source"
        (cd "$old" && "$work/program" >/dev/null) || fail "${source#"$old"/}"
    done
    for source in "$old"/examples-c/*.{c,cpp}; do
        c_program "$source"
        # Those that take no arguments or input ignore these.
        (cd "$old/examples-c/data" && "$work/program" tag.pfa 0.01 <reads.fa >/dev/null) ||
            fail "${source#"$old"/}"
    done
}

# The release's own tests of its libraries, compiled against today's.
check_rust() {
    local user=$old/as-a-user crate
    mkdir -p "$user"
    {
        printf '[workspace]\nresolver = "3"\n[package]\nname = "as-a-user"\nedition = "2024"\n'
        for crate in core host; do
            for source in "$old/$crate"/tests/*.rs "$old/$crate"/tests/*/main.rs; do
                name=$(echo "${source#"$old"/}" | tr '/.' __)
                [ ! -f "$source" ] || printf '[[test]]\nname = "%s"\npath = "%s"\n' "$name" "$source"
            done
        done
        echo '[dev-dependencies]'
        for crate in core host; do
            [ ! -d "$old/$crate" ] || echo "kmps-$crate.path = '$root/$crate'"
        done
        sed -n '/^\[workspace.dependencies\]/,/^$/p' "$old/Cargo.toml" | grep -E '^(bytemuck|quickcheck|tempfile) '
        printf '[profile.dev]\ndebug = false\n[profile.dev.package.kmps-core]\nopt-level = 1\n'
    } >"$user/Cargo.toml"
    cp "$root/Cargo.lock" "$user"
    cargo check --quiet --tests --manifest-path "$user/Cargo.toml" || fail "its Rust tests do not compile"
}

# Each line of `commands` prints the same bytes and ends with the same status. Today's tool reads the
# files that the release's wrote, so its models and images are shown to open as well.
check_commands() {
    # Another name lets the two tools share a build folder.
    sed -i '/^\[\[bin\]\]/{n;s/.*/name = "kmps-released"/}' "$old/Cargo.toml"
    cargo build --quiet --locked --manifest-path "$old/Cargo.toml" -p kmps
    cp -r "$here/data" "$work/$release"
    cp "$old"/core/tests/fixtures/* "$work/$release"
    cd "$work/$release"
    local same=0 later=0 words was now
    while read -r -a words; do
        was=0 now=0
        "$tool" "${words[@]}" >"$work/now" 2>"$work/log" </dev/null || now=$?
        [[ $now = [03] ]] || fail "kmps ${words[*]}: $(cat "$work/log")"
        "$CARGO_TARGET_DIR/debug/kmps-released" "${words[@]}" >"$work/was" 2>/dev/null </dev/null || was=$?
        if [ "$was" = 2 ]; then
            later=$((later + 1))
            continue
        fi
        [ "$was" = "$now" ] || fail "kmps ${words[*]}: the status was $was, and is $now"
        diff "$work/was" "$work/now" || fail "kmps ${words[*]} prints other bytes"
        same=$((same + 1))
    done < <(entries "$here/commands")
    [ "$same" -gt 0 ] || fail "no command was compared"
    echo "$release: its C programs, Rust tests and $same commands still work ($later came later)"
}

for release in $(entries "$here/releases"); do
    if ! git -C "$root" cat-file -e "$release^{commit}" 2>/dev/null; then
        echo "SKIPPED compatibility with $release: this clone does not have that commit" >&2
        continue
    fi
    old=$CARGO_TARGET_DIR/releases/$release
    rm -rf "$old"
    mkdir -p "$old"
    git -C "$root" archive "$release" | tar -xC "$old"
    check_c
    check_rust
    check_commands
done
