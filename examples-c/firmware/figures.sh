#!/bin/sh
# Usage: figures.sh TARGET ARCHIVE [OUTPUT_OF_MEASURE]
# Prints what the library costs a firmware, and fails if a call links what it must not.
set -eu
target=$1 archive=$2 measured=${3:-}
. packaging/binutils.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

STREAM='kmps_stream_init kmps_stream_feed kmps_stream_reset kmps_stream_position'
TABLE="kmps_pattern_load_full $STREAM"
MAIN="kmps_model_load kmps_score_string kmps_pattern_load $STREAM kmps_nearest_find"
DEMUX='kmps_patterns_load kmps_demux_init_small kmps_channel_init kmps_channel_feed kmps_channel_call kmps_channel_reset'
EVERYTHING=$("${TOOLS}nm" -g --defined-only "$archive" | awk 'NF == 3 { print $3 }')

# link NAME FUNCTION...: links these functions, all that they reach, and nothing else.
link() {
    name=$1
    shift
    printf -- '--require-defined=%s\n' "$@" >"$work/roots"
    $LD --gc-sections -e "$1" @"$work/roots" "$archive" -o "$work/$name"
    "${TOOLS}nm" -C "$work/$name" | cut -d ' ' -f 3- >"$work/$name.symbols"
    "${TOOLS}objcopy" -O binary -j .rodata "$work/$name" "$work/$name.text"
}
# shellcheck disable=SC2086
{
    link table $TABLE
    link counting $TABLE kmps_stream_size kmps_stream_count kmps_pattern_describe
    link main $MAIN
    link compile $MAIN kmps_pattern_compile
    link parse $MAIN kmps_pattern_compile kmps_model_parse
    link demux $DEMUX
    link any $DEMUX kmps_demux_init
    link everything $EVERYTHING
}

# row LABEL VALUE [TARGET]. The targets are those of the Cortex-M4.
row() {
    verdict=
    if [ "$target" = thumbv7em-none-eabihf ] && [ $# = 3 ]; then
        verdict=$(awk "BEGIN { print ($2 <= $3 ? \"within\" : \"OVER\"), $3 }")
    fi
    printf '  %-58s %7s  %s\n' "$1" "$2" "$verdict"
}
flash() { "${TOOLS}size" "$work/$1" | awk 'NR == 2 { print $1 + $2 }'; }
most() { awk -v name="$1" '$1 == name && $2 > most { most = $2 } END { print most }' "$measured"; }

echo "$target"
row 'flash: load an image, scan with a full table' "$(flash table)" 8192
row 'flash: the same, and count, describe and ask sizes' "$(flash counting)"
row 'flash: load an image, score, scan with any table, nearest' "$(flash main)" 49152
row 'flash: the same, and compile patterns' "$(flash compile)"
row 'flash: the same, and parse models' "$(flash parse)"
row 'flash: load patterns, call reads on channels' "$(flash demux)" 16384
row 'flash: the same, for any kind of pattern' "$(flash any)"
row 'flash: every function' "$(flash everything)"
if [ -n "$measured" ]; then
    row 'bytes a stream, with a full table' "$(most stream)" 32
    row 'instructions a symbol, between matches' "$(most instructions.symbol)" 15
    row 'instructions to feed a chunk of one symbol' "$(most instructions.call)"
    row 'instructions a byte, to check an image' "$(most instructions.load)"
    row 'bytes a channel' "$(most channel)" 256
    row 'instructions to call a read of 12 barcodes' "$(most instructions.read)" 1000000
    for call in load score scan nearest demux; do
        row "stack: $call" "$(most stack.$call)" 2048
    done
    row 'stack: compile a pattern' "$(most stack.compile)"
    row 'stack: parse a model' "$(most stack.parse)"
fi

# lacks NAME KIND WHAT PATTERN. The whole library must have it, or the pattern proves nothing.
lacks() {
    grep -Eaq "$4" "$work/everything.$2" || { echo "$target: no $3 anywhere" >&2; exit 1; }
    if grep -Eao ".{0,60}($4).{0,60}" "$work/$1.$2" >&2; then
        echo "$target: '$1' links $3" >&2
        exit 1
    fi
}
lacks counting symbols 'floating point' '__aeabi_([df]|[a-z]+2[df])|__[a-z]+[sd]f[0-9sd]|libm|::float::'
lacks counting symbols formatting 'fmt::'
lacks counting symbols 'a panic' 'panic|kmps_fatal_error'
lacks parse symbols 'code of other jobs' 'kmps_core::(combine|compare|transducer|grammar|learn)'
lacks parse text 'messages of other jobs' 'grammar|transducer'
echo '  A scan with a full table links no floating point, no formatting and no panic.'
