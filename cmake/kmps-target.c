/* Preprocessed, never compiled: names the Rust target whose archive suits this compiler and its
 * flags, or nothing. Parts share an archive where they can, as in the table of docs/firmware.md. */

#if !defined(__ELF__) || defined(__ANDROID__) || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
/* None. */

#elif defined(__linux__)
#if defined(__x86_64__) && defined(__LP64__)
kmps_target "x86_64-unknown-linux-gnu"
#elif defined(__i386__)
kmps_target "i686-unknown-linux-gnu"
#elif defined(__aarch64__) && defined(__LP64__)
kmps_target "aarch64-unknown-linux-gnu"
#elif __ARM_ARCH >= 7 && defined(__ARM_PCS_VFP)
kmps_target "armv7-unknown-linux-gnueabihf"
#elif __riscv_xlen == 64 && defined(__riscv_float_abi_double)
kmps_target "riscv64gc-unknown-linux-gnu"
#endif

#elif __ARM_ARCH_PROFILE == 'M'
#if __ARM_ARCH_ISA_THUMB == 1
kmps_target "thumbv6m-none-eabi"
#elif !defined(__ARM_PCS_VFP)
kmps_target "thumbv7m-none-eabi"
#elif __ARM_ARCH == 7
kmps_target "thumbv7em-none-eabihf"
#else
kmps_target "thumbv8m.main-none-eabihf"
#endif

#elif __riscv_xlen == 32 && defined(__riscv_mul) && defined(__riscv_compressed) && !defined(__riscv_32e)
#if defined(__riscv_float_abi_soft)
kmps_target "riscv32imc-unknown-none-elf"
#elif defined(__riscv_float_abi_single)
kmps_target "riscv32imafc-unknown-none-elf"
#endif
#endif
