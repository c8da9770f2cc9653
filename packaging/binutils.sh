# Sourced with `target` set to a Rust target, or to `host`. Sets TOOLS, the prefix of its GNU
# binutils, which CROSS_COMPILE may give; and LD and AS, which are commands with their options.

arch=${target%%-*}
as_options='' ld_options=''
case $target in
host) usual= ;;
thumb*-none-* | arm*-none-*)
    usual=${ARM_TOOLS:-arm-none-eabi-}
    # Without it GNU as widens some instructions that LLVM took for narrow, and short branches fall short.
    case $arch in
    thumbv6m) as_options=-march=armv6s-m ;;
    thumbv7m) as_options=-march=armv7-m ;;
    thumbv7em) as_options=-march=armv7e-m ;;
    thumbv8m.*) as_options=-march=armv8-m.${arch#*.} ;;
    esac
    ;;
riscv*-none-*)
    usual=${RISCV_TOOLS:-riscv64-unknown-elf-}
    case $arch in
    riscv32e*) abi=ilp32e ;;
    riscv32*f*) abi=ilp32f ;;
    riscv32*) abi=ilp32 ;;
    riscv64g*) abi=lp64d ;;
    *) abi=lp64 ;;
    esac
    as_options="-march=rv${arch#riscv} -mabi=$abi"
    case $arch in riscv32*) ld_options='-m elf32lriscv' ;; *) ld_options='-m elf64lriscv' ;; esac
    ;;
i?86-*) usual=x86_64-linux-gnu- ld_options='-m elf_i386' ;;
arm*hf | thumb*hf) usual=arm-linux-gnueabihf- ;;
arm*) usual=arm-linux-gnueabi- ;;
riscv64*) usual=riscv64-linux-gnu- ;;
*) usual=$arch-linux-gnu- ;;
esac
TOOLS=$usual
[ "$target" = host ] || TOOLS=${CROSS_COMPILE:-$usual}

# The commands are split at blanks, so a folder, which may have some, goes on the PATH.
case $TOOLS in */*) PATH=${TOOLS%/*}:$PATH TOOLS=${TOOLS##*/} ;; esac
LD="${TOOLS}ld $ld_options" AS="${TOOLS}as $as_options"
export TOOLS LD
