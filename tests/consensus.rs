//! `kmps consensus`, `kmps sample` and `kmps info`, on automata.

mod support;

use std::collections::HashMap;

use support::{Folder, assert_log};

fn folder() -> Folder {
    let two_ways = "alphabet a b\ninitial s 1\narc s a t 0.3\narc s a u 0.3\narc s b u 0.4\nfinal t 1\nfinal u 1";
    let geometric = "alphabet a b\ninitial s 1\narc s a s 3/8\narc s b s 3/8\nfinal s 1/4";
    let endless =
        "tokens up down\nendless\ninitial s 1\narc s up t 0.6\narc s down s 0.4\narc t down s 1";
    Folder::new()
        .with("two.pfa", two_ways)
        .with("geometric.pfa", geometric)
        .with("endless.pfa", endless)
}

fn first_column(folder: &Folder, arguments: &str) -> Vec<String> {
    folder
        .kmps(arguments, "")
        .rows()
        .into_iter()
        .map(|mut row| row.remove(0))
        .collect()
}

#[test]
fn consensus_gives_strings_where_the_best_path_does_not() {
    let folder = folder();
    let rows = folder.kmps("consensus two.pfa", "").rows();
    assert_eq!((rows.len(), &*rows[0][0], &*rows[0][2]), (1, "a", "exact"));
    assert_log(&rows[0][1], 0.6);
    assert_eq!(
        first_column(&folder, "consensus two.pfa --method best-path"),
        ["b"]
    );
    assert_eq!(
        first_column(&folder, "consensus two.pfa --method sampling"),
        ["a"]
    );
    assert_eq!(
        first_column(&folder, "consensus two.pfa --top 9 --header"),
        ["string", "a", "b"]
    );
}

#[test]
fn a_threshold_lists_every_string_that_reaches_it() {
    let folder = folder();
    let listed = |flags: &str| {
        first_column(
            &folder,
            &format!("consensus geometric.pfa -p 9/256 {flags}"),
        )
    };
    assert_eq!(listed(""), ["", "a", "b", "aa", "ab", "ba", "bb"]);
    assert_eq!(listed("--min-length 1 --max-length 1"), ["a", "b"]);
    assert_eq!(listed("--top 2 --length 2 --memory 4K"), ["aa", "ab"]);
    assert_eq!(
        folder.kmps("consensus geometric.pfa -p 0.5", "").ok(),
        "\t-inf\texact\n"
    );
}

#[test]
fn a_search_cut_short_says_so() {
    let run = folder().kmps("consensus two.pfa --budget 1", "");
    assert_eq!(run.status, 3);
    assert!(
        run.out.starts_with("b\t") && run.out.contains("\tbound=-0.5108"),
        "{}",
        run.out
    );

    let run = folder().kmps("consensus geometric.pfa -p 0.01 --method sampling", "");
    assert_eq!((run.status, run.out.lines().count()), (3, 15));
    assert!(run.err.contains("chance"), "{}", run.err);
}

#[test]
fn the_210_letter_string_is_found() {
    let mut text = String::from("alphabet a\n");
    for prime in [2, 3, 5, 7] {
        text += &format!("initial start 1/4\narc start a {prime}.1 1/4\nfinal {prime}.0 0.001\n");
        for place in 0..prime {
            let weight = if place == 0 { 0.999 } else { 1.0 };
            text += &format!(
                "arc {prime}.{place} a {prime}.{} {weight}\n",
                (place + 1) % prime
            );
        }
    }
    let rows = Folder::new()
        .with("primes.pfa", text)
        .kmps("consensus primes.pfa", "")
        .rows();
    assert_eq!((&rows[0][0], &*rows[0][2]), (&"a".repeat(210), "exact"));
}

#[test]
fn endless_models_need_a_length() {
    let folder = folder();
    folder
        .kmps("consensus endless.pfa", "")
        .fails(2, &["endless.pfa", "--length"]);
    folder
        .kmps("sample endless.pfa", "")
        .fails(2, &["endless.pfa", "--max-length"]);
    assert_eq!(
        first_column(&folder, "consensus endless.pfa --length 4"),
        ["up down up down"]
    );
    let strings = first_column(&folder, "sample endless.pfa -n 20 --max-length 7");
    assert!(strings.len() == 20 && strings.iter().all(|string| string.split(' ').count() == 7));
}

#[test]
fn samples_follow_the_seed_and_the_limits() {
    let folder = folder();
    let drawn = |flags: &str| first_column(&folder, &format!("sample geometric.pfa {flags}"));
    assert_eq!(
        drawn("-n 6 --seed 42"),
        ["a", "", "aba", "", "abbaabba", "b"]
    );
    assert_ne!(drawn("-n 6 --seed 43"), drawn("-n 6 --seed 42"));
    assert!(
        drawn("-n 200 --max-length 2")
            .iter()
            .all(|string| string.len() <= 2)
    );
    assert!(
        drawn("-n 20 --length 500")
            .iter()
            .all(|string| string.len() == 500)
    );
    assert!(drawn("-n 0").is_empty());
    folder
        .kmps("sample two.pfa --min-length 2", "")
        .fails(1, &["two.pfa", "no string"]);
    folder
        .kmps("sample two.pfa --min-length 2 --max-length 1", "")
        .fails(2, &["--min-length"]);
}

#[test]
fn info_describes_a_model_and_with_a_threshold_its_bounds() {
    let folder = folder();
    let info = |arguments: &str| -> HashMap<String, String> {
        folder
            .kmps(arguments, "")
            .rows()
            .into_iter()
            .map(|row| (row[0].clone(), row[1].clone()))
            .collect()
    };
    let facts = info("info geometric.pfa -p 0.01");
    for (name, value) in [
        ("states", "1"),
        ("alphabet", "a b"),
        ("deterministic", "yes"),
        ("mean_length", "3.00000000000"),
        ("length_variance", "12.0000000000"),
        ("chebyshev_bound", "38"),
        ("state_count_bound", "400"),
        ("tail_bound", "16"),
        ("window", "3"),
        ("scan_table_full", "yes"),
    ] {
        assert_eq!(facts[name], value, "{name}");
    }
    assert!(!info("info geometric.pfa").contains_key("window"));
    let facts = info("info endless.pfa -p 0.3");
    assert_eq!(
        (&*facts["endless"], &*facts["tail_bound"], &*facts["window"]),
        ("yes", "inf", "4")
    );
    folder
        .kmps("info two.pfa -p 2", "")
        .fails(2, &["probability"]);
}
