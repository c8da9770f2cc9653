#!/bin/sh
# Usage: host.sh FOLDER...
# Checks that the libkmps.a and libkmps.so in each folder link as a C library does.
set -eu
TOOLS='' RUN=''
. tests/linking/checks.sh
ulimit -c 0

STRICT='-Wall -Wextra -Werror -pedantic -Iinclude -Wl,--fatal-warnings'
rustc --edition 2024 --crate-type staticlib tests/linking/second/lib.rs -o "$work/second.a"

for folder; do
    archive=$folder/libkmps.a
    exports_the_header "$archive"
    exports_the_header -D "$folder/libkmps.so"
    # No allocator and no system call: only what any compiled code may need.
    needs_only "$archive" 'mem(cpy|move|set|cmp)|bcmp|strlen|_GLOBAL_OFFSET_TABLE_'

    COMPILE="${CXX:-c++} -std=c++11 $STRICT"
    ends_with 0 -x c++ "$PROGRAM" -x none "$archive"
    COMPILE="${CC:-cc} -std=c99 $STRICT"
    links_cleanly "$archive" "$work/second.a" '13[23]'
    grep -q '^hook: .*\.rs:[1-9]' "$work/output" || fail "the hook was not told the place"
    ends_with 42 -DFATAL -DHOOK "$PROGRAM" "$folder/libkmps.so" -Wl,-rpath,"$(cd "$folder" && pwd)"

    ends_with 0 "$PROGRAM" "$archive" -Wl,--gc-sections
    nm "$work/program" >"$work/symbols"
    grep -q kmps_model_load "$work/symbols" || fail "the program has no symbols"
    if grep -E 'kmps_core[0-9]*(combine|compare|transducer|grammar)' "$work/symbols"; then
        fail "unused code is kept"
    fi
    echo "$archive links cleanly"
done
