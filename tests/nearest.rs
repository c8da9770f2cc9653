//! `kmps nearest`.

mod support;

use support::*;

/// Says "a" with 1/2, "b" with 1/4 and "c" with 1/8, by two states that behave alike.
const MODEL: &str = "alphabet a b c\ninitial s 1\nfinal s 1/8\nfinal t 1/8\n\
    arc s a s 1/4\narc s a t 1/4\narc s b s 1/4\narc s c t 1/8\n\
    arc t a t 1/2\narc t b s 1/4\narc t c s 1/8\n";

fn nearest(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    let folder = Folder::new().with("m.pfa", MODEL);
    folder.kmps(&format!("nearest m.pfa {arguments}"), input)
}

/// Each expected row is a record, a string, one over its probability, and a distance.
#[track_caller]
fn assert_rows(run: Run, expected: &[(&str, &str, f64, &str)]) {
    let rows = run.rows();
    assert_eq!(rows.len(), expected.len(), "{rows:?}");
    for (row, &(record, string, odds, distance)) in rows.iter().zip(expected) {
        assert_eq!(
            [&row[0], &row[1], &row[3], &row[4]],
            [record, string, distance, "exact"]
        );
        assert_log(&row[2], 1.0 / odds);
    }
}

#[test]
fn every_method_repairs_records() {
    for method in ["auto", "enumerate", "intersect"] {
        let run = |arguments, input| nearest(&format!("--method {method} {arguments}"), input);
        assert_rows(
            run("-k 1", "bcb\n\nBNb\nNN\naa\n"),
            &[
                ("1", "bab", 256.0, "1"),
                ("2", "", 8.0, "0"),
                ("3", "bab", 256.0, "1"),
                ("4", "", f64::INFINITY, "-"),
                ("5", "aa", 32.0, "0"),
            ],
        );
        assert_rows(run("-k 0", "bc\n"), &[("1", "bc", 256.0, "0")]);
        assert_rows(run("-k 9", "bc\n"), &[("1", "aa", 32.0, "2")]);
        assert_rows(
            run("-k 1 --metric levenshtein --top 3", ">read one\nbc\n"),
            &[
                ("read", "b", 32.0, "1"),
                ("read", "c", 64.0, "1"),
                ("read", "ba", 64.0, "1"),
            ],
        );
        assert_rows(
            run("-k 1 --top 9 -p 1/128", "bc\nccc\n"),
            &[
                ("1", "ba", 64.0, "1"),
                ("1", "ac", 128.0, "1"),
                ("1", "bb", 128.0, "1"),
                ("2", "", f64::INFINITY, "-"),
            ],
        );
    }
}

#[test]
fn output_is_the_same_for_any_threads_and_memory() {
    let letter = |n: usize| char::from(b"abcN"[n * n / 7 % 19 % 4]);
    let record = |n: usize| (n..n + n % 13).map(letter).chain(['\n']);
    let input: String = (0..300).flat_map(record).collect();
    let run = |more| nearest(&format!("-k 3 --top 2 --metric levenshtein {more}"), &input).ok();
    let expected = run("--threads 1");
    assert!(expected.lines().count() > 400);
    assert_eq!(run("--threads 4"), expected);
    assert_eq!(run("--threads 3 --memory 2K"), expected);
}

#[test]
fn a_spent_budget_gives_a_bound_and_status_3() {
    let run = nearest("-k 2 --budget 1 --header", "bcb\n");
    assert_eq!(run.status, 3);
    let rows: Vec<Vec<_>> = run
        .out
        .lines()
        .map(|line| line.split('\t').collect())
        .collect();
    assert_eq!(rows[0], ["record", "string", "logp", "distance", "status"]);
    assert_eq!((rows[1][1], rows[1][3]), ("bcb", "0"));
    let bound: f64 = rows[1][4].strip_prefix("bound=").unwrap().parse().unwrap();
    assert!(bound >= -128f64.ln());
}

#[test]
fn tokens_are_words_and_json_has_types() {
    let model = "tokens open close\ninitial s 1\narc s open t 1\narc t close u 1\nfinal u 1\n";
    let folder = Folder::new().with("m.pfa", model);
    let out = folder
        .kmps("nearest m.pfa -k 1 --json", "open jam\njam\n")
        .ok();
    let rows: Vec<serde_json::Value> = out.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(rows[0]["string"], "open close");
    assert_eq!(rows[0]["distance"], 1);
    assert!(rows[1]["distance"].is_null());
}

#[test]
fn bad_options_and_short_memory_get_one_line() {
    nearest("", "").fails(2, &["--edits"]);
    nearest("-k 1 --top 0", "").fails(2, &["--top"]);
    nearest("-k 1 -p 2", "").fails(2, &["probability"]);
    nearest("-k 1 --metric cosine", "").fails(2, &["hamming"]);
    nearest("-k 1 --memory 100", "abc\n").fails(1, &["record 1", "--memory"]);
}

#[test]
fn the_hardest_pautomac_models_are_proved() {
    for problem in [37, 44] {
        let Some(model) = test_data(&format!("pautomac/{problem}.pautomac_model.txt")) else {
            return;
        };
        let (folder, model) = (Folder::new(), model.display());
        let draw = format!("sample {model} -n 1 --seed 1 --min-length 12 --max-length 12");
        let text = folder.kmps(&draw, "").ok();
        let run = |method| {
            folder.kmps(
                &format!("nearest {model} -k 2 --top 3 --method {method}"),
                &text,
            )
        };
        assert_eq!(run("auto").ok(), run("enumerate").ok());
    }
}
