# Gives each string and pooled constant in LLVM's assembly a section of its own.
#
# LLVM puts all C strings in one mergeable section, which --gc-sections keeps or drops whole: a
# firmware that could report one error would carry the messages of the entire library.

# Older RISC-V assemblers refuse the extensions that LLVM lists, and get them from -march.
$1 == ".attribute" && $3 ~ /^"rv/ { next }
$1 == ".section" || $1 == ".text" || $1 == ".data" || $1 == ".bss" {
    pooled = $2 ~ /^\.rodata\.(str|cst)/
    alignment = ""
    debugging = $2 ~ /^\.debug_/
}
# rustup's `core` brings debugging information, in a form that GNU as does not read.
$1 == ".file" || $1 == ".loc" || $1 ~ /^\.cfi_/ { next }
debugging && $1 ~ /:$|^\.(section|p2align|byte|short|half|long|word|zero|asci[iz]|[su]leb128)$/ { next }
pooled && $1 == ".p2align" {
    alignment = $0
    next
}
pooled && /^[^ \t]+:/ {
    printf "\t.section\t.rodata.kmps.%d,\"a\",%%progbits\n%s\n", ++count, alignment
    alignment = ""
}
{ print }
