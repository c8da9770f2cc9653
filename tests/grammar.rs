//! The commands that take a grammar.

mod support;

use support::{Folder, assert_log};

fn folder() -> Folder {
    let sums = "# sums of x\nE -> E + T 0.25 | T 0.75\nT -> x N 0.8 | ( E ) 0.2\nN -> <eps> 1\n";
    Folder::new()
        .with("sums.cfg", sums)
        .with("runaway.cfg", "S -> S S 0.75 | word 0.25")
}

#[test]
fn score_gives_strings_prefixes_and_parses() {
    let folder = folder();
    let rows = folder.kmps("score sums.cfg", "x\nx+x\nx+\n").rows();
    for (row, probability) in rows.iter().zip([0.6, 0.12, 0.0]) {
        assert_log(&row[1], probability);
    }
    assert_log(
        &folder.kmps("score sums.cfg --prefix", "x+\n").rows()[0][1],
        0.2,
    );

    let rows = folder.kmps("score sums.cfg --viterbi", "x+(x)\n+\n").rows();
    assert_eq!(
        rows[0][2],
        "(E (E (T x (N))) + (T <0x28> (E (T x (N))) <0x29>))"
    );
    assert_eq!(rows[1][1..], ["-inf", ""]);
    assert!(
        folder
            .kmps("score sums.cfg --perplexity", "x\n")
            .ok()
            .contains("perplexity\t1.66666")
    );
}

#[test]
fn samples_parse_and_the_consensus_is_exact() {
    let folder = folder();
    let samples = folder
        .kmps("sample sums.cfg -n 50 --min-length 2 --max-length 9", "")
        .ok();
    assert!(samples.lines().all(|line| (2..=9).contains(&line.len())));
    let rows = folder.kmps("score sums.cfg", samples).rows();
    assert!(rows.len() == 50 && rows.iter().all(|row| row[1] != "-inf"));

    let rows = folder.kmps("consensus sums.cfg --top 3", "").rows();
    let found: Vec<_> = rows.iter().map(|row| (&*row[0], &*row[2])).collect();
    assert_eq!(found, [("x", "exact"), ("x+x", "exact"), ("(x)", "exact")]);
}

#[test]
fn an_inconsistent_grammar_is_reported() {
    let run = folder().kmps("info runaway.cfg", "");
    assert!(
        run.err.contains("runaway.cfg: the grammar is inconsistent"),
        "{}",
        run.err
    );
    assert!(run.ok().contains("consistent\tno\nmass\t0.333333333333\n"));
    assert_eq!(folder().kmps("info sums.cfg", "").err, "");
}

#[test]
fn what_does_not_apply_or_parse_is_one_line() {
    let folder = folder().with("bad.cfg", "S -> a 0.5\nS -> b 0,5\n");
    folder
        .kmps("score bad.cfg", "")
        .fails(1, &["bad.cfg: line 2", "comma"]);
    folder
        .kmps("score sums.cfg --suffix", "")
        .fails(1, &["sums.cfg", "grammar"]);
    folder
        .kmps("info sums.cfg -p 0.1", "")
        .fails(1, &["sums.cfg", "grammar"]);
    folder
        .kmps("score sums.cfg --budget 5", "x+x\n")
        .fails(1, &["record 1", "budget"]);
    folder
        .kmps("score sums.cfg --memory 1K", "x+x\n")
        .fails(1, &["record 1", "--memory"]);
}

#[test]
fn sums_that_nltk_allows_are_scaled_and_letters_may_be_tokens() {
    let folder = Folder::new().with("g", "S -> 'a' 'b' [0.335] | 'b' [0.67]\n");
    let run = folder.kmps("score g --spelling tokens", "a b\n");
    assert!(
        run.err.contains("the rules of `S` sum to 1.005"),
        "{}",
        run.err
    );
    assert_log(&run.rows()[0][1], 1.0 / 3.0);
    let folder = folder.with("g", "S -> 'a' [0.35] | 'b' [0.67]\n");
    folder
        .kmps("score g", "")
        .fails(1, &["(1.02); --normalize"]);
}
