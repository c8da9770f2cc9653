//! All targets in one binary, which is cheaper to build. `KMPS_FUZZ_TARGET` names the one to run.

#![no_main]

mod targets;

use std::sync::LazyLock;

static TARGET: LazyLock<targets::Target> = LazyLock::new(|| {
    let name = std::env::var("KMPS_FUZZ_TARGET").expect("KMPS_FUZZ_TARGET names the target");
    let found = targets::ALL.iter().find(|(known, _)| *known == name);
    found
        .expect("KMPS_FUZZ_TARGET names a target in targets/mod.rs")
        .1
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| TARGET(data));
