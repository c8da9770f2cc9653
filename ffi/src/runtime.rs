//! What a `no_std` library must supply to link into a C program: a way to stop, and on Arm
//! microcontrollers, small routines to copy, compare and clear memory.

use core::ffi::c_char;

/// Called if the library finds its own data inconsistent: a buffer that is in use was overwritten,
/// or there is a bug. No input leads here. Define a function of this name to replace the library's,
/// which does nothing; when it returns, the library executes a trap instruction.
/// `file` has `file_length` bytes and no terminator. To save flash, release builds for
/// microcontrollers pass NULL and zeros.
#[unsafe(no_mangle)]
pub extern "C" fn kmps_fatal_error(file: *const c_char, file_length: usize, line: u32) {
    // Keeps the function from being merged with another that is empty.
    core::hint::black_box((file, file_length, line));
}

/// cbindgen:ignore
#[cfg(feature = "runtime")]
mod handler {
    use core::arch::asm;
    use core::ffi::c_char;

    /// Called through a pointer, so that the linker chooses the function and not the compiler.
    static HOOK: extern "C" fn(*const c_char, usize, u32) = super::kmps_fatal_error;

    /// Never reads the message, so that the optimiser drops all formatting code.
    #[panic_handler]
    fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
        const KEEPS_PLACES: bool = cfg!(any(debug_assertions, not(target_os = "none")));
        // SAFETY: a reference is valid to read.
        let hook = unsafe { core::ptr::read_volatile(&HOOK) };
        match info.location().filter(|_| KEEPS_PLACES) {
            Some(at) => hook(at.file().as_ptr().cast(), at.file().len(), at.line()),
            None => hook(core::ptr::null(), 0, 0),
        }
        loop {
            // SAFETY: each instruction only raises an exception.
            unsafe {
                #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                asm!("ud2", options(nomem, nostack));
                #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
                asm!("udf #0", options(nomem, nostack));
                #[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
                asm!("unimp", options(nomem, nostack));
            }
        }
    }

    /// Rust's prebuilt `core` names this in its unwind tables. Nothing unwinds, so it is not called.
    #[cfg(not(target_os = "none"))]
    #[unsafe(no_mangle)]
    extern "C" fn rust_eh_personality() {}
}

/// Rust's own routines are unrolled, and take a tenth of a firmware that only scans. These replace
/// them inside the archive, and sealing hides them. Accesses are volatile so that the compiler does
/// not turn a loop back into a call.
///
/// cbindgen:ignore
#[cfg(all(feature = "runtime", target_arch = "arm", target_os = "none"))]
mod memory {
    use core::ffi::c_void;
    use core::mem::MaybeUninit;

    type Byte = MaybeUninit<u8>;
    type Word = MaybeUninit<u32>;

    #[unsafe(no_mangle)]
    #[inline(never)]
    unsafe extern "aapcs" fn __aeabi_memcpy(to: *mut Byte, from: *const Byte, size: usize) {
        let aligned = (to.addr() | from.addr()).is_multiple_of(4);
        let words = if aligned { size / 4 } else { 0 };
        // SAFETY: the run-time ABI gives `size` bytes at each, apart; words are used only if aligned.
        unsafe {
            for word in 0..words {
                let value = from.cast::<Word>().add(word).read_volatile();
                to.cast::<Word>().add(word).write_volatile(value);
            }
            for byte in 4 * words..size {
                to.add(byte).write_volatile(from.add(byte).read_volatile());
            }
        }
    }

    #[unsafe(no_mangle)]
    unsafe extern "aapcs" fn __aeabi_memcpy4(to: *mut Byte, from: *const Byte, size: usize) {
        // SAFETY: the same contract, with more alignment.
        unsafe { __aeabi_memcpy(to, from, size) }
    }

    #[unsafe(no_mangle)]
    unsafe extern "aapcs" fn __aeabi_memcpy8(to: *mut Byte, from: *const Byte, size: usize) {
        // SAFETY: the same contract, with more alignment.
        unsafe { __aeabi_memcpy(to, from, size) }
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn memcmp(left: *const c_void, right: *const c_void, size: usize) -> i32 {
        for place in 0..size {
            // SAFETY: C's contract gives `size` bytes at each.
            let at = |side: *const c_void| unsafe { side.cast::<u8>().add(place).read_volatile() };
            let difference = i32::from(at(left)) - i32::from(at(right));
            if difference != 0 {
                return difference;
            }
        }
        0
    }

    #[unsafe(no_mangle)]
    unsafe extern "aapcs" fn __aeabi_memclr4(to: *mut u8, size: usize) {
        // SAFETY: the run-time ABI gives `size` bytes, aligned to 4.
        unsafe {
            (0..size / 4).for_each(|word| to.cast::<u32>().add(word).write_volatile(0));
            (size & !3..size).for_each(|byte| to.add(byte).write_volatile(0));
        }
    }

    #[unsafe(no_mangle)]
    unsafe extern "aapcs" fn __aeabi_memclr8(to: *mut u8, size: usize) {
        // SAFETY: the same contract, with more alignment.
        unsafe { __aeabi_memclr4(to, size) }
    }
}
