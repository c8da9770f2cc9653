#!/bin/sh
# Usage: fuzz/run.sh [TARGET...]      (default: all; the targets are the folders of fuzz/seeds)
#
# Fuzzes each target for FUZZ_SECONDS (default 300) and prints its executions. Needs a nightly
# toolchain and a C++ compiler. A finding is saved in fuzz/artifacts/TARGET/; once it is fixed, copy
# it to fuzz/seeds/TARGET/, where `make test` replays it.
set -eu
cd "$(dirname "$0")"
[ $# -gt 0 ] || set -- $(ls seeds)
host=$(rustc +nightly -vV | sed -n 's/^host: //p')
coverage="--cfg fuzzing -Cdebug-assertions -Coverflow-checks -Cpasses=sancov-module
    -Cllvm-args=-sanitizer-coverage-level=3 -Cllvm-args=-sanitizer-coverage-inline-8bit-counters
    -Cllvm-args=-sanitizer-coverage-pc-table"
coverage=$(echo "$coverage" | tr -d '\n')
comparisons=-Cllvm-args=-sanitizer-coverage-trace-compares
# Recording the stack of each allocation, and holding freed memory for long, cost more than they tell.
export ASAN_OPTIONS="malloc_context_size=0:quarantine_size_mb=16:detect_stack_use_after_return=0:${ASAN_OPTIONS:-}"
status=0
for target; do
    [ -d "seeds/$target" ] || { echo "no target named $target" >&2; exit 2; }
    # The parsers are safe Rust, and run about three times as fast with no sanitizer. They have
    # words and numbers to match, which tracing comparisons finds. The C calls' input is only a list
    # of choices, and each run reaches so much code that weighing its rare features, as the
    # entropic schedule does, would take three quarters of the time.
    entropic=1
    case $target in
        capi*) kind=calls flags=-Zsanitizer=address entropic=0 ;;
        image) kind=address flags="-Zsanitizer=address $comparisons" ;;
        *) kind=plain flags=$comparisons ;;
    esac
    folder=target/$kind
    # With --target, the flags are kept from build scripts and macros.
    RUSTFLAGS="$coverage $flags" cargo +nightly build --release --target "$host" --target-dir $folder
    mkdir -p "corpus/$target" "artifacts/$target"
    log=artifacts/$target/log
    # Large models are never freed, by design. The tool's own warnings are silenced.
    if KMPS_FUZZ_TARGET=$target "$folder/$host/release/fuzz" "corpus/$target" "seeds/$target" \
        -dict=words.dict -max_total_time="${FUZZ_SECONDS:-300}" -max_len=2048 -timeout=25 \
        -entropic=$entropic -detect_leaks=0 -close_fd_mask=2 -print_final_stats=1 \
        -artifact_prefix="artifacts/$target/" >"$log" 2>&1
    then outcome="no finding"
    else outcome="FINDING: see fuzz/$log"; status=1
    fi
    echo "$target: $(sed -n 's/^stat::number_of_executed_units: *//p' "$log") executions, $outcome"
done
exit $status
