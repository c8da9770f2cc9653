//! `kmps classify`.

mod support;

use support::{Folder, assert_log};

/// A model of one state that gives its first symbol this probability, and the second the rest.
fn coin(keyword: &str, [first, second]: [&str; 2], probability: f64) -> String {
    let arcs = format!(
        "arc s {first} s {probability}\narc s {second} s {}",
        1.0 - probability
    );
    format!("{keyword} {first} {second}\nendless\ninitial s 1\n{arcs}\n")
}

fn folder() -> Folder {
    Folder::new()
        .with("fair", coin("alphabet", ["h", "t"], 0.5))
        .with("heads", coin("alphabet", ["h", "t"], 0.75))
        .with("tails", coin("alphabet", ["t", "h"], 0.75))
        .with("accents", coin("alphabet", ["é", "h"], 0.75))
        .with("words", coin("tokens", ["yes", "no"], 0.75))
        .with("more-words", coin("tokens", ["no", "maybe"], 0.5))
}

#[test]
fn each_record_gets_its_best_model_and_the_ratio_over_the_next() {
    let rows = folder()
        .kmps("classify -m fair -m heads -m tails", "hhht\ntt\n\n")
        .rows();
    let expected = [
        ("1", "heads", 27.0 / 16.0),
        ("2", "tails", 2.25),
        ("3", "fair", 1.0),
    ];
    assert_eq!(rows.len(), expected.len());
    for (row, (name, model, ratio)) in rows.iter().zip(expected) {
        assert_eq!(row[..2], [name, model]);
        assert_log(&row[2], ratio);
    }
}

#[test]
fn unknown_symbols_rule_models_out_unless_they_are_skipped() {
    let run = folder().kmps("classify -m fair -m heads", "hhNh\n");
    assert!(run.err.contains("--skip-unknown"));
    assert_eq!(run.rows(), [["1", "-", "-"]]);
    let rows = folder()
        .kmps("classify -m fair -m heads --skip-unknown", "hhNh\n")
        .rows();
    assert_log(&rows[0][2], 27.0 / 8.0);
}

#[test]
fn each_model_reads_the_record_in_its_own_alphabet() {
    let rows = folder().kmps("classify -m fair -m accents", "héh\n").rows();
    assert_eq!(rows, [["1", "accents", "inf"]]);
    let rows = folder()
        .kmps("classify -m fair -m accents --skip-unknown", "héh\n")
        .rows();
    assert_eq!(rows[0][1], "fair");
    assert_log(&rows[0][2], 4.0);
    let rows = folder()
        .kmps("classify -m words -m more-words", ">r\nno\nno\n")
        .rows();
    assert_eq!(rows[0][1], "more-words");
    assert_log(&rows[0][2], 4.0);
}

#[test]
fn misuse_is_refused() {
    folder()
        .kmps("classify -m fair", "")
        .fails(2, &["two or more"]);
    folder()
        .kmps("classify -m fair -m absent", "")
        .fails(1, &["absent"]);
    folder()
        .kmps("classify -m fair -m words", "")
        .fails(1, &["tokens"]);
}
