//! Has its own panic handler and arithmetic routines, and on a host all of `std`.

#![cfg_attr(target_os = "none", no_std)]

#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}

#[unsafe(no_mangle)]
pub extern "C" fn second_ratio(above: u64, below: u64) -> f64 {
    #[cfg(not(target_os = "none"))]
    assert!(std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).is_err());
    (above / below) as f64 + (above % below) as f64 / below as f64
}
