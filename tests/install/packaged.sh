#!/bin/sh
# Installs the tool from the last commit, by URL and from its packaged crates, and runs each.
set -eu
. tests/install/main-job.sh

# The builds are unoptimised and share a folder, to be quick.
mkdir -p "${CARGO_TARGET_DIR:-target}"
CARGO_TARGET_DIR=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)/packaged
export CARGO_TARGET_DIR
git init --quiet "$work/clone"
cd "$work/clone"
git fetch --quiet "$checkout" HEAD
git checkout --quiet --detach FETCH_HEAD

cargo install --quiet --debug --locked --git "file://$work/clone" --root "$work/by-url" kmps
does_the_main_job "$work/by-url/bin/kmps"

rm -rf "$CARGO_TARGET_DIR/package"
cargo package --quiet --workspace --locked --no-verify
mkdir "$work/crates"
cd "$work/crates"
rm -rf "$work/clone"
for crate in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xzmf "$crate"
done
for crate in kmps-[0-9]* kmps-core-* kmps-ffi-* kmps-host-*; do
    for licence in LICENSE-APACHE LICENSE-MIT; do cmp "$checkout/$licence" "$crate/$licence"; done
done
# The patches stand in for the registry that the libraries would be published to.
core="patch.crates-io.kmps-core.path='$(echo "$PWD"/kmps-core-*)'"
host="patch.crates-io.kmps-host.path='$(echo "$PWD"/kmps-host-*)'"
cargo install --quiet --debug --config "$core" --config "$host" --path kmps-[0-9]* --root "$work/from-crates"
does_the_main_job "$work/from-crates/bin/kmps"
cargo check --quiet --config "$core" --manifest-path kmps-ffi-*/Cargo.toml
echo "the tool installs by URL and from its crates"
