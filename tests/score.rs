//! `kmps score`, and what all commands share: options, output and exit statuses.

mod support;

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use support::*;

/// Says "a" with 1/2 and "b" with 1/4, by two states that behave alike.
const MODEL: &str = "alphabet a b\ninitial s 1\nfinal s 1/4\nfinal t<space>2 1/4\n\
    arc s a s 1/8\narc s a t<space>2 3/8\narc s b s 1/4\narc t<space>2 a t<space>2 1/2\narc t<space>2 b s 1/4\n";

fn folder() -> Folder {
    Folder::new().with("m.pfa", MODEL)
}

#[test]
fn every_kind_of_score_is_printed() {
    for (flag, of_ab, of_nothing) in [
        ("", 1.0 / 32.0, 0.25),
        ("--backward", 1.0 / 32.0, 0.25),
        ("--prefix", 0.125, 1.0),
        ("--suffix", 0.125, 1.0),
        ("--infix", 1.0 / 3.0, 1.0),
        ("--viterbi", 3.0 / 128.0, 0.25),
    ] {
        let rows = folder()
            .kmps(&format!("score m.pfa {flag}"), "ab\n\naN\n")
            .rows();
        assert!(rows.iter().map(|row| &row[0]).eq(["1", "2", "3"]));
        for (row, probability) in rows.iter().zip([of_ab, of_nothing, 0.0]) {
            assert_log(&row[1], probability);
        }
    }
    let rows = folder().kmps("score m.pfa --viterbi", "ab\nN\n").rows();
    assert_eq!([&rows[0][2], &rows[1][2]], ["s t<space>2 s", ""]);
}

#[test]
fn perplexity_sums_over_records() {
    let out = folder().kmps("score m.pfa --perplexity", "ab\naa\n").ok();
    assert!(
        out.contains("symbols\t4\n") && out.contains("bits_per_symbol\t2.25000000000\n"),
        "{out}"
    );
    folder()
        .kmps("score m.pfa --perplexity", "")
        .fails(1, &["no records"]);
}

#[test]
fn headers_and_json_name_the_columns() {
    let input = ">say\"\\ x\nb\n>none\nN\n";
    assert_eq!(
        folder().kmps("score m.pfa --header", input).ok(),
        "record\tlogp\nsay\"\\\\\t-2.77258872224\nnone\t-inf\n"
    );
    let out = folder().kmps("--json score m.pfa", input).ok();
    let rows: Vec<serde_json::Value> = out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(
        rows[0],
        serde_json::json!({"record": "say\"\\", "logp": -2.77258872224})
    );
    assert_eq!(rows[1]["logp"], "-inf");
}

#[test]
fn long_and_short_records_keep_their_order_on_any_number_of_threads() {
    let lengths: Vec<usize> = (0..3000)
        .map(|i| if i % 1400 == 7 { 1_300_000 } else { i % 40 })
        .collect();
    let input: String = lengths
        .iter()
        .map(|&length| "a".repeat(length) + "\n")
        .collect();
    let rows = folder().kmps("score m.pfa --threads 1", &input).rows();
    assert_eq!(rows.len(), lengths.len());
    for (row, length) in rows.iter().zip(lengths) {
        let expected = (length + 2) as f64 * 0.5f64.ln();
        assert!((row[1].parse::<f64>().unwrap() / expected - 1.0).abs() < 1e-9);
    }
    assert_eq!(
        folder().kmps("score m.pfa --threads 3", &input).rows(),
        rows
    );
}

#[test]
fn faults_give_one_line_and_their_status() {
    let folder = folder().with(
        "bad.pfa",
        "alphabet a\ninitial s 1\narc s a s 0.7\nfinal s 0.5\n",
    );
    folder
        .kmps("score bad.pfa", "")
        .fails(1, &["bad.pfa", "line 4", "`s`", "1.2"]);
    folder
        .kmps("score absent.pfa", "")
        .fails(1, &["absent.pfa"]);
    folder
        .kmps("score m.pfa --prefix --suffix", "")
        .fails(2, &["--suffix"]);
    folder
        .kmps("score m.pfa --threads 0", "")
        .fails(2, &["--threads"]);
    folder
        .kmps("score m.pfa --memory 16", "a")
        .fails(1, &["--memory"]);
    folder.kmps("score", "").fails(2, &["MODEL"]);

    let run = folder.kmps("score m.pfa", "@one\nab\n+\nII\n@two\nab\n");
    assert!(
        run.out.starts_with("one\t"),
        "the records before a fault are answered"
    );
    run.fails(1, &["standard input", "line 6", "truncated"]);
}

#[test]
fn options_for_motifs_draw_a_warning_with_another_model() {
    let run = folder().kmps("score m.pfa --motif MA0004.1", "ab\n");
    assert_eq!(run.status, 0);
    assert!(
        run.err.contains("m.pfa: not a file of motifs"),
        "{}",
        run.err
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (folder, pipe) = (folder(), Stdio::piped);
    let mut command = Command::new(TOOL);
    let mut child = command
        .arg("score")
        .arg(folder.path("m.pfa"))
        .stdin(pipe())
        .stdout(pipe())
        .stderr(pipe())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"a\nb\n").unwrap();
    let mut message = String::new();
    child
        .stderr
        .take()
        .unwrap()
        .read_to_string(&mut message)
        .unwrap();
    assert_eq!(
        (child.wait().unwrap().code(), message.as_str()),
        (Some(0), "")
    );
}

#[test]
fn pautomac_problems_give_the_published_probabilities() {
    let Some(data) = test_data("pautomac") else {
        return;
    };
    let file = |problem: u32, name: &str| data.join(format!("{problem}.pautomac{name}"));
    let problems: Vec<u32> = (1..=48)
        .filter(|&n| file(n, "_model.txt").exists())
        .collect();
    assert!(!problems.is_empty());
    for problem in problems {
        let mut command = Command::new(TOOL);
        command
            .args(["score", "--input-format", "abbadingo"])
            .args([file(problem, "_model.txt"), file(problem, ".test")]);
        let found: Vec<f64> = Run::of(&mut command, "")
            .rows()
            .iter()
            .map(|row| row[1].parse::<f64>().unwrap().exp())
            .collect();
        let solution = std::fs::read_to_string(file(problem, "_solution.txt")).unwrap();
        let published: Vec<f64> = solution
            .split_whitespace()
            .skip(1)
            .map(|word| word.parse().unwrap())
            .collect();
        assert_eq!(found.len(), published.len());
        // The published values are shares of the test set's total.
        let total: f64 = found.iter().sum();
        for (found, published) in found.iter().zip(published) {
            assert!(
                (found / total - published).abs() <= 1e-8 * published,
                "problem {problem}"
            );
        }
    }
}
