#!/bin/sh
# Usage: fuzz/run.sh [TARGET...]      (default: all; the targets are the folders of fuzz/seeds)
#
# Fuzzes each target for FUZZ_SECONDS (default 300) and prints its executions. Needs a nightly
# toolchain and cargo-fuzz. A finding is saved in fuzz/artifacts/TARGET/; once it is fixed, copy it
# to fuzz/seeds/TARGET/, where `make test` replays it.
set -eu
cd "$(dirname "$0")"
[ $# -gt 0 ] || set -- $(ls seeds)
host=$(rustc +nightly -vV | sed -n 's/^host: //p')
status=0
for target; do
    [ -d "seeds/$target" ] || { echo "no target named $target" >&2; exit 2; }
    # The parsers are safe Rust, and run about three times as fast with no sanitizer.
    case $target in
        capi | image) sanitizer=address ;;
        *) sanitizer=none ;;
    esac
    folder=target/$sanitizer
    cargo +nightly fuzz build --fuzz-dir . --sanitizer $sanitizer --target-dir $folder \
        --codegen-units 16 --debug-assertions --release fuzz
    mkdir -p "corpus/$target" "artifacts/$target"
    log=artifacts/$target/log
    # Large models are never freed, by design. The tool's own warnings are silenced.
    if KMPS_FUZZ_TARGET=$target "$folder/$host/release/fuzz" "corpus/$target" "seeds/$target" \
        -dict=words.dict -max_total_time="${FUZZ_SECONDS:-300}" -max_len=2048 -timeout=25 \
        -detect_leaks=0 -close_fd_mask=2 -print_final_stats=1 \
        -artifact_prefix="artifacts/$target/" >"$log" 2>&1
    then outcome="no finding"
    else outcome="FINDING: see fuzz/$log"; status=1
    fi
    echo "$target: $(sed -n 's/^stat::number_of_executed_units: *//p' "$log") executions, $outcome"
done
exit $status
