//! Word lists in the tool, and the metrics and ranks of `kmps nearest` that go with them.

mod support;

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use support::*;

const WORDS: &str = "frog\t5\nform\t10\r\n\nfrom\nfrog\t4";
const READ: &str = "@r\nACGA\n+\nII5+\n";

fn folder() -> Folder {
    (Folder::new().with("words", WORDS)).with("barcodes", "ACGT\nACCA\nTTTT\n")
}

fn column(run: Run, column: usize) -> Vec<String> {
    (run.rows().into_iter().map(|mut row| row.remove(column))).collect()
}

#[test]
fn a_list_serves_as_a_model_plain_gzipped_and_compiled() {
    let mut zipped = GzEncoder::new(Vec::new(), Compression::fast());
    zipped.write_all(b"form 10\nfrog 9\nfrom 1\n").unwrap();
    let folder = folder().with("symspell.gz", zipped.finish().unwrap());
    folder
        .kmps("compile --format list words -o words.kmps", "")
        .ok();
    folder
        .kmps("convert --format list words -o words.pfa", "")
        .ok();
    for model in [
        "--format list words",
        "--format list symspell.gz",
        "words.kmps",
        "words.pfa",
    ] {
        let run = |command: &str, input| folder.kmps(&format!("{command} {model}"), input);
        assert_log(&run("score", "frog\n").rows()[0][1], 0.45);
        assert_eq!(
            column(run("nearest -k 1 --top 2", "frob\n"), 1),
            ["frog", "from"]
        );
        assert_eq!(column(run("correct", "fxrm\n"), 1), ["form"]);
    }
}

#[test]
fn a_faulty_list_gets_its_line() {
    let long = format!("a\n{}\n", "x".repeat(5000));
    for (text, parts) in [
        ("a\t1\n\nb\tmany\n", ["line 3", "`many`"]),
        ("", ["line 1", "empty"]),
        (&long, ["line 2", "4,096"]),
        ("New York\nroute 66\nYork\n", ["line 2", "put a tab"]),
    ] {
        let run = Folder::new()
            .with("l", text)
            .kmps("nearest --format list l -k 1", "a\n");
        run.fails(1, &parts);
    }
    (folder().kmps("score --format list words --spelling tokens", "")).fails(1, &["characters"]);
}

#[test]
fn a_list_without_its_flag_is_told_of_it() {
    for text in [
        "a\t8\nan\t2\nand\t5\nant\t1\nany\t3\n",
        "AC\nAG\nAT\nCC\nGT\n",
    ] {
        let run = Folder::new().with("l", text).kmps("nearest l -k 1", "a\n");
        run.fails(1, &["--format list"]);
    }
}

#[test]
fn the_metric_and_rank_choose_among_words() {
    for (arguments, expected) in [
        ("--metric levenshtein", "frog"),
        ("--metric osa", "form"),
        ("--metric osa --method enumerate", "form"),
        ("--metric osa --rank distance", "from"),
        ("--metric osa --rank distance --method enumerate", "from"),
        ("--metric osa --rank posterior", "from"),
        ("--metric osa --rank posterior --swap-rate 0.3", "form"),
    ] {
        let run = folder().kmps(
            &format!("nearest --format list words -k 1 {arguments}"),
            "from\n",
        );
        assert_eq!(column(run, 1), [expected], "{arguments}");
    }
}

#[test]
fn shares_show_an_ambiguous_barcode_and_qualities_settle_it() {
    let run = |arguments: &str, input: &str| {
        let command = "nearest --format list barcodes -k 1 --top 2 --rank posterior";
        folder().kmps(&format!("{command} {arguments}"), input)
    };
    let half = "0.500000000000";
    assert_eq!(column(run("--header", READ), 5), ["share", half, half]);
    let rows = run("--qualities", READ).rows();
    assert_eq!((rows[0][1].as_str(), rows[1][1].as_str()), ("ACGT", "ACCA"));
    assert_log(&rows[0][2], 1.0 / 3.0);
    let expected = 0.99 * 0.1 / (0.99 * 0.1 + 0.01 * 0.9);
    assert!((rows[0][5].parse::<f64>().unwrap() - expected).abs() < 1e-9);
    assert_eq!(run("", "GGGG\n").ok(), "1\t\t-inf\t-\texact\t-\n");

    run("--qualities", "ACGA\n").fails(1, &["FASTQ"]);
    run("--qualities --error-rate 0.1", READ).fails(2, &["only one"]);
    run("--swap-rate 0.9", "").fails(2, &["swap rate"]);
    run("--method enumerate", READ).fails(2, &["--method"]);
}

#[test]
fn options_that_would_do_nothing_are_refused() {
    for (arguments, part) in [
        ("--qualities", "--rank posterior"),
        ("--error-rate 0.1 --rank distance", "--rank posterior"),
        ("--metric osa --method intersect", "enumerate"),
    ] {
        let command = format!("nearest --format list barcodes -k 1 {arguments}");
        folder().kmps(&command, READ).fails(2, &[part]);
    }
}

#[test]
fn strip_leaves_out_the_names_of_states() {
    let text = "alphabet a\ninitial a_long_name 1\narc a_long_name a a_long_name 1/2\nfinal a_long_name 1/2\n";
    let folder = Folder::new().with("m.pfa", text);
    for (flag, has_names) in [("", true), ("--strip", false)] {
        folder
            .kmps(&format!("compile m.pfa {flag} -o m.kmps"), "")
            .ok();
        assert_eq!(
            folder
                .kmps("convert m.kmps", "")
                .ok()
                .contains("a_long_name"),
            has_names
        );
        assert_log(&folder.kmps("score m.kmps", "aa\n").rows()[0][1], 0.125);
    }
}
