# What the host and bare-metal tests of linking share. They set TOOLS, COMPILE and RUN.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
PROGRAM=tests/linking/program.c

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# exports_the_header NM_ARGUMENT...: the library defines the header's functions, and nothing else.
exports_the_header() {
    sed -n 's/^[a-z][a-z_0-9 ]*[ *]\(kmps_[a-z_0-9]*\)(.*/\1/p' include/kmps.h | sort >"$work/header"
    "${TOOLS}nm" -g --defined-only "$@" | awk 'NF == 3 { print $3 }' | sort >"$work/exports"
    grep -q kmps_model_load "$work/header" || fail "no functions found in the header"
    diff "$work/header" "$work/exports" || fail "the exports of $* are not the header's functions"
}

# needs_only ARCHIVE PATTERN: every undefined symbol matches.
needs_only() {
    "${TOOLS}nm" -u "$1" >"$work/undefined"
    if awk 'NF == 2 { print $2 }' "$work/undefined" | grep -Evx "$2"; then
        fail "$1 needs those symbols"
    fi
}

# ends_with STATUS ARGUMENT...: builds and runs a program. The status is a shell pattern.
ends_with() {
    expected=$1 status=0
    shift
    $COMPILE "$@" -o "$work/program" || fail "does not link: $*"
    { $RUN "$work/program" || status=$?; } >"$work/output" 2>&1
    # shellcheck disable=SC2254
    case $status in
    $expected) ;;
    *) fail "status $status and not $expected from $*: $(cat "$work/output")" ;;
    esac
}

# links_cleanly ARCHIVE SECOND_RUST_ARCHIVE STATUS_OF_A_TRAP
links_cleanly() {
    whole="-Wl,--whole-archive $1 -Wl,--no-whole-archive"
    ends_with 0 "$PROGRAM" "$1"
    ends_with 0 -fshort-enums "$PROGRAM" "$1"
    ends_with 0 -DSECOND_RUST "$PROGRAM" "$1" "$2"
    ends_with 0 -DSECOND_RUST "$PROGRAM" "$2" "$1"
    ends_with "$3" -DFATAL "$PROGRAM" "$1"
    ends_with 42 -DFATAL -DHOOK "$PROGRAM" "$1"
    # shellcheck disable=SC2086
    ends_with 42 -DFATAL -DHOOK $whole "$PROGRAM"
}

# The size of an enum cannot matter if none crosses the boundary.
if "${CC:-cc}" -fpreprocessed -dD -E -P include/kmps.h 2>/dev/null | grep -Ew 'enum|bool|_Bool'; then
    fail "the header has an enum or a bool"
fi
