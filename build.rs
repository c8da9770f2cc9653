//! Regenerates `include/kmps.h` from `ffi/`. A packaged crate has no `ffi/`, and nothing is done.
//!
//! The header goes to the build folder, and also to the path in `KMPS_WRITE_HEADER`, which
//! `make header` sets. Other builds leave the sources alone, so a test can find a stale copy.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let ffi = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("ffi");
    println!("cargo::rerun-if-changed=build.rs");
    if !ffi.join("cbindgen.toml").exists() {
        return Ok(());
    }
    println!("cargo::rerun-if-changed=ffi");
    println!("cargo::rerun-if-env-changed=KMPS_WRITE_HEADER");

    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(ffi.join("cbindgen.toml"))?)
        .with_src(ffi.join("src/lib.rs"))
        .generate()?
        .write(&mut header);
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("kmps.h"), &header)?;
    if let Some(path) = env::var_os("KMPS_WRITE_HEADER")
        && fs::read(&path).ok().as_ref() != Some(&header)
    {
        fs::write(path, header)?;
    }
    Ok(())
}
