//! The committed header is the one that the sources give, and every function in it is tested.

use std::fs;
use std::path::Path;
use std::process::Command;

const HEADER: &str = include_str!("../include/kmps.h");

#[test]
fn the_header_is_not_stale() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/kmps.h"));
    assert!(
        HEADER == generated,
        "include/kmps.h is stale: run `make header`"
    );
}

#[test]
fn every_function_is_called_by_a_c_test() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    // Assembly names just the functions that are called, those named by macros too.
    let assembly = |source| {
        let mut cc = Command::new("cc");
        cc.current_dir(root).args(["-Iinclude", "-S", "-o", "-"]);
        let output = cc.arg(source).output().unwrap();
        assert!(output.status.success(), "{cc:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let tests: String = fs::read_dir(root.join("tests/c"))
        .unwrap()
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "c"))
        .map(assembly)
        .collect();
    let words: Vec<&str> = tests
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .map(|word| word.trim_start_matches('_'))
        .collect();
    let declared = HEADER
        .lines()
        .filter_map(|line| line.strip_prefix("kmps_status ")?.split_once('('));
    let names: Vec<&str> = declared.map(|(name, _)| name).collect();
    assert!(names.contains(&"kmps_model_parse"));
    let untested: Vec<_> = names.iter().filter(|name| !words.contains(name)).collect();
    assert!(untested.is_empty(), "{untested:?}");
}
