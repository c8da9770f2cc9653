//! The committed header is the one that the sources give, and every function in it is tested.

use std::fs;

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
fn every_function_appears_in_a_c_test() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/c")).unwrap();
    let tests: String = files
        .map(|file| fs::read_to_string(file.unwrap().path()).unwrap())
        .collect();
    let words: Vec<&str> = tests
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .collect();
    let declared = HEADER
        .lines()
        .filter_map(|line| line.strip_prefix("kmps_status ")?.split_once('('));
    let names: Vec<&str> = declared.map(|(name, _)| name).collect();
    assert!(names.contains(&"kmps_model_parse"));
    let untested: Vec<_> = names.iter().filter(|name| !words.contains(name)).collect();
    assert!(untested.is_empty(), "{untested:?}");
}
