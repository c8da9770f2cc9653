# What the tests of installing share: a folder outside the checkout, and the tool's main job.

checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect EXPECTED FOUND
expect() { [ "$1" = "$2" ] || fail "expected '$1', found '$2'"; }

# Gives "ab" a probability of 3/4, and "bb" 1/4.
printf 'alphabet a b\ninitial 0 1\narc 0 a 1 3/4\narc 0 b 1 1/4\narc 1 b 2 1\nfinal 2 1\n' \
    >"$work/model.pfa"

# does_the_main_job TOOL
does_the_main_job() (
    cd "$work"
    expect -0.287682072452 "$(echo ab | "$1" score model.pfa | cut -f 2)"
    expect '1 3 ab' "$(echo aabb | "$1" scan model.pfa -p 0.5 | cut -f 2-4 | tr '\t' ' ')"
    expect ab "$(echo aa | "$1" nearest model.pfa -k 1 | cut -f 2)"
)
