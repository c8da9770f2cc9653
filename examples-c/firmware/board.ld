/* A Cortex-M with 1 MB of flash and 256 KB of RAM, at the usual addresses unless --defsym
 * gives others. */
MEMORY
{
    FLASH (rx) : ORIGIN = DEFINED(flash_origin) ? flash_origin : 0x00000000, LENGTH = 1M
    RAM (rw) : ORIGIN = DEFINED(ram_origin) ? ram_origin : 0x20000000, LENGTH = 256K
}
ENTRY(reset)

SECTIONS
{
    .text : {
        LONG(ORIGIN(RAM) + LENGTH(RAM)) /* The vector table opens with the top of the stack. */
        KEEP(*(.vectors))
        *(.text .text.*)
        *(.rodata .rodata.*)
    } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    .data : ALIGN(8) {
        data_start = .;
        *(.data .data.*)
        data_end = .;
    } > RAM AT > FLASH
    data_in_flash = LOADADDR(.data);
    .bss : {
        bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(8);
        bss_end = .;
    } > RAM
    end = .; /* For the buffers of newlib's printf. kmps uses no heap. */
}
