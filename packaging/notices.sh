#!/bin/sh
# Usage: notices.sh write|check
# Writes notices/ with cargo-bundle-licenses, or checks, without it, that every crate that is linked
# has its licence's text there.
set -eu
cd "$(dirname "$0")/.."
action=$1 notices=$PWD/notices

# write FILE FOLDER. A text that the tool cannot find is pasted in once, and --previous keeps it.
write() (
    cd "$2"
    previous=
    [ ! -f "$notices/$1" ] || previous=--previous=$notices/$1
    RUST_LOG=error cargo bundle-licenses --format yaml --prefer MIT --prefer Apache-2.0 ${previous:+"$previous"} \
        --output "$notices/$1.new"
    mv "$notices/$1.new" "$notices/$1"
)

# check FILE FOLDER
check() {
    covered=$(awk '$2 == "package_name:" { name = $3 }
        $1 == "package_version:" { crate = name " v" $2; whole[crate] = 1 }
        /text: NOT FOUND/ { whole[crate] = 0 }
        END { for (crate in whole) if (whole[crate]) print crate }' "$notices/$1")
    linked=$(cargo tree --manifest-path "$2/Cargo.toml" --edges normal,no-proc-macro --prefix none \
        --target x86_64-unknown-linux-gnu --target aarch64-unknown-linux-gnu --target thumbv6m-none-eabi \
        --package "$(sed -n '/^\[package\]/,/^$/s/^name = "\(.*\)"/\1/p' "$2/Cargo.toml")")
    missing=$(echo "$linked" | awk 'NF && $1 !~ /^kmps/ { print $1, $2 }' | sort -u | grep -Fvx "$covered" || true)
    [ -z "$missing" ] && return
    printf 'notices/%s lacks the licence of:\n%s\nRun "make notices"; see CONTRIBUTING.md.\n' "$1" "$missing" >&2
    return 1
}

for_each_product() {
    "$1" libkmps.yml ffi
    "$1" kmps.yml .
    "$1" python.yml python
}

if [ "$action" = write ]; then
    command -v cargo-bundle-licenses >/dev/null ||
        { echo "first run: cargo install cargo-bundle-licenses" >&2 && exit 1; }
    for_each_product write
fi
for_each_product check
echo "every linked crate has its notice"
