# What the tests of the manual's recipes share. Each recipe is read from the manual, and runs outside
# the checkout, in a copy of the sources where nothing has been built.
. tests/install/main-job.sh

# Only cargo's cache of compiled crates is shared. No recipe can see it, and all that a recipe uses
# must be put in its own tree. Before Rust 1.91 this is ignored, and the tests are only slower.
mkdir -p "${CARGO_TARGET_DIR:-target}"
CARGO_BUILD_BUILD_DIR=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)
export CARGO_BUILD_BUILD_DIR
unset CARGO_TARGET_DIR MAKEFLAGS MAKELEVEL ONLY PROFILE SUDO_USER

sources() { git -C "$checkout" ls-files --cached --others --exclude-standard; }

# as_old_as_the_checkout FOLDER: lets cargo see that these are the sources that it has compiled.
as_old_as_the_checkout() {
    sources | while read -r file; do
        [ ! -f "$1/$file" ] || touch -h -r "$checkout/$file" "$1/$file"
    done
    find "$1" -name .git -prune -o -type d -exec touch -t 200001010000 {} +
}

# fresh_tree FOLDER: copies the sources there, and enters it.
fresh_tree() {
    mkdir -p "$1"
    sources | tar -C "$checkout" --ignore-failed-read -cf - -T - | tar -C "$1" -xf -
    as_old_as_the_checkout "$1"
    cd "$1" || exit
}

# recipe PAGE TEXT: prints the first block of code in PAGE, fenced or indented, that holds TEXT.
recipe() {
    awk -v text="$2" '
        function end_block() {
            if (!found && index(block, text)) { printf "%s", block; found = 1 }
            block = ""
        }
        /^```/ { end_block(); fenced = !fenced; next }
        fenced { block = block $0 "\n"; next }
        /^    / { block = block substr($0, 5) "\n"; next }
        { end_block() }
        END { end_block(); exit !found }' "$checkout/$1" || fail "$1 has no recipe with '$2'"
}

# quietly COMMAND...: shows the output only on failure, and leaves it in $work/log.
quietly() { "$@" >"$work/log" 2>&1 || fail "$*: $(cat "$work/log")"; }

# follow PAGE TEXT [SED_SCRIPT]: runs a recipe of shell commands, after any edit that it must have.
follow() {
    recipe "$1" "$2" >"$work/recipe"
    quietly sh -ec "$(sed "${3:-}" "$work/recipe")"
}

# refused TEXT COMMAND...: the command fails, and says TEXT. CMake wraps its messages.
refused() {
    text=$1
    shift
    ! "$@" >"$work/log" 2>&1 || fail "not refused: $*"
    tr -s '\n ' ' ' <"$work/log" | grep -qF -- "$text" || fail "$* does not say '$text': $(cat "$work/log")"
}

# has TOOL...: true if all are installed; else says that a check is skipped.
has() {
    for wanted; do
        command -v "$wanted" >/dev/null && continue
        skipped "there is no $wanted"
        return 1
    done
}

skipped() {
    echo "SKIPPED a recipe: $1" >&2
    [ -z "${KMPS_NO_SKIPS:-}" ] || exit 1
}

# What image.c prints: GATTACAG has a probability of 0.91^7 * 0.71.
BEST_MATCH='2 10 -1.003'

# in_qemu ELF: runs it on a Cortex-M4.
in_qemu() { "$checkout/examples-c/firmware/qemu.sh" arm -M mps2-an386 -kernel "$1" 2>"$work/log"; }
