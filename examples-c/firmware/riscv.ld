/* QEMU's RISC-V `virt` machine, cut down to 2 MB of flash and 256 KB of RAM. picolibc has the
 * sections and the start-up code. */
__flash = 0x80000000;
__flash_size = 2M;
__ram = 0x80200000;
__ram_size = 256K;
__stack_size = 32K;

INCLUDE picolibc.ld
