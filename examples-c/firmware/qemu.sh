#!/bin/sh
# Usage: qemu.sh arm|riscv32 -M MACHINE -kernel PROGRAM.elf
# Runs a firmware. Its output and exit status come by semihosting, and its clock counts instructions.
system=$1
shift
exec timeout 120 "qemu-system-$system" -icount shift=0 -display none -serial null -monitor none \
    -nic none -chardev file,id=console,path=/dev/stdout,append=on \
    -semihosting-config enable=on,chardev=console "$@"
