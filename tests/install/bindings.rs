//! Calls the library through bindgen's `kmps.rs`.

#![allow(
    dead_code,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals
)]

include!("kmps.rs");

fn main() {
    let text = "alphabet a\n initial s 1\n arc s a s 1/2\n final s 1/2";
    let (mut memory, mut scratch) = ([0u64; 512], [0u64; 128]);
    let (mut model, mut logp) = (std::ptr::null(), 0.0);
    // SAFETY: each pointer has as many bytes as its length says, and zeros are a valid error.
    unsafe {
        let mut error: kmps_error = std::mem::zeroed();
        let mut parse = |text: &str, error: &mut kmps_error| {
            let (memory, size) = (memory.as_mut_ptr().cast(), size_of_val(&memory) as _);
            let (text, length) = (text.as_ptr().cast(), text.len() as _);
            kmps_model_parse(
                text,
                length,
                std::ptr::null(),
                memory,
                size,
                &mut model,
                error,
            )
        };
        assert_eq!(parse("\narc", &mut error), KMPS_ERROR_SYNTAX as kmps_status);
        assert_eq!(error.line, 2);
        assert_eq!(parse(text, &mut error), KMPS_OK as kmps_status);
        let (scratch, size) = (scratch.as_mut_ptr().cast(), size_of_val(&scratch) as _);
        let status = kmps_score_string(
            model,
            c"a".as_ptr(),
            1,
            scratch,
            size,
            &mut logp,
            &mut error,
        );
        assert_eq!(status, KMPS_OK as kmps_status);
    }
    println!("{logp:.6}");
}
