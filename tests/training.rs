//! `learn --kind em|hmm|merge|best`, `fit MODEL` and `score --posterior`.

mod peers;
mod support;

use peers::{Random, assert_close, logs};
use serde_json::{Value, json};
use support::{Folder, Run};

/// State `u` is entered only by `c`.
const MODEL: &str = "alphabet a b c\ninitial s 1\narc s a s 1/4\narc s b t 1/4\narc s c u 1/4\n\
    final s 1/4\narc t a s 1\narc u a u 1/2\nfinal u 1/2\n";

/// All the numbers in nested lists.
fn numbers(value: &Value) -> Vec<f64> {
    match value.as_array() {
        Some(list) => list.iter().flat_map(numbers).collect(),
        None => vec![value.as_f64().unwrap()],
    }
}

/// Lines of numbers below `symbols`, the small ones commoner.
fn strings(random: &mut Random, symbols: usize, lengths: &[usize]) -> String {
    let mut line = |&length: &usize| {
        let word = |_| random.below(symbols).min(random.below(symbols)).to_string();
        (0..length).map(word).collect::<Vec<_>>().join(" ") + "\n"
    };
    lengths.iter().map(&mut line).collect()
}

#[test]
fn ten_iterations_and_the_posteriors_equal_hmmlearns() {
    let random = &mut Random::new(1);
    for (states, symbols) in [(3, 4), (10, 12)] {
        let Some(mut peer) = peers::script("hmmlearn_fit.py", "hmmlearn") else {
            return;
        };
        let mut rows = |count, width| -> Vec<_> {
            (0..count)
                .map(|_| random.distribution(width, false))
                .collect()
        };
        let start = json!({
            "startprob": rows(1, states)[0],
            "transmat": rows(states, states),
            "emissionprob": rows(states, symbols),
        });
        let folder = Folder::new().with("start.json", start.to_string());
        let text = strings(random, symbols, &[1, 2, 40, 4500]);
        let theirs = Run::of(peer.arg(folder.path("start.json")).arg("10"), &text).ok();
        let theirs: Value = serde_json::from_str(&theirs).unwrap();

        folder
            .kmps(
                "fit start.json --iterations 10 --tolerance 0 -o new.json",
                &text,
            )
            .ok();
        let ours: Value = serde_json::from_str(&folder.read("new.json")).unwrap();
        for name in ["startprob", "transmat", "emissionprob"] {
            assert_close(&numbers(&ours[name]), &numbers(&theirs[name]), 1e-8);
        }
        let rows = folder.kmps("score start.json --posterior", &text).rows();
        let emitting = rows.iter().filter(|row| row[1] != "0");
        let posteriors: Vec<f64> = emitting.map(|row| row[3].parse().unwrap()).collect();
        assert_close(&posteriors, &numbers(&theirs["posteriors"]), 1e-8);
    }
}

#[test]
fn an_hmm_is_the_same_as_json_and_as_text_on_any_threads() {
    let (folder, text) = (Folder::new(), strings(&mut Random::new(2), 12, &[300; 4]));
    let learn = "learn --tokens --kind hmm --max-states 3 --effort 0.1 --seed 7";
    folder
        .kmps(&format!("{learn} --threads 1 -o m.json"), &text)
        .ok();
    folder
        .kmps(&format!("{learn} --threads 3 --endless -o m.pfa"), &text)
        .ok();
    assert_eq!(
        folder
            .kmps("convert m.pfa --to hmm", "")
            .ok()
            .lines()
            .count(),
        folder.read("m.json").lines().count()
    );
    let score = |model: &str| logs(folder.kmps(&format!("score {model}"), &text));
    assert_close(&score("m.json"), &score("m.pfa"), 1e-11);
}

#[test]
fn best_prints_its_comparison_beside_the_model() {
    let (folder, text) = (Folder::new(), "ab\nabab\nb\naab\n".repeat(20));
    let learn = "learn --kind best --max-states 6 --effort 0.1";
    let rows = folder.kmps(&format!("{learn} -o m.pfa"), &text).rows();
    let kinds: Vec<_> = rows.iter().map(|row| row[0].as_str()).collect();
    assert_eq!(kinds[..4], ["pst", "merge", "em", "hmm"]);
    assert_eq!(rows.iter().filter(|row| row[4] == "yes").count(), 1);
    let piped = folder.kmps(learn, &text);
    assert_eq!(piped.err.lines().count(), rows.len());
    assert_eq!(piped.ok(), folder.read("m.pfa"));
}

#[test]
fn posteriors_name_states_and_skip_impossible_records() {
    let run = Folder::new()
        .with("m.pfa", MODEL)
        .kmps("score m.pfa --posterior --header", "b\nba\n");
    assert!(
        run.err.contains("record 1: its probability is 0"),
        "{}",
        run.err
    );
    let rows: Vec<_> = run.rows().iter().map(|row| row.join(" ")).collect();
    let certain = ["2 0 s", "2 1 t", "2 2 s"].map(|row| format!("{row} 1.00000000000"));
    assert_eq!(rows[0], "record position state probability");
    assert_eq!(rows[1..], certain);
}

#[test]
fn a_state_that_is_never_visited_is_named_and_kept() {
    let folder = Folder::new().with("m.pfa", MODEL);
    let run = folder.kmps("fit m.pfa -o new.pfa", "aba\n");
    assert!(run.err.contains("state u is never visited"), "{}", run.err);
    let found = logs(folder.kmps("score new.pfa", "aba\nca\n"));
    assert_close(&found, &[(1.0f64 / 27.0).ln(), 0.25e-12f64.ln()], 1e-9);
}

#[test]
fn a_failure_says_why_and_leaves_the_output_whole() {
    let folder = Folder::new().with("m.pfa", MODEL).with("out", "old");
    let cases: [(&str, &str, i32, &[&str]); 12] = [
        ("fit m.pfa", "", 1, &["standard input", "no data"]),
        (
            "fit m.pfa",
            "a\nabb\n",
            1,
            &["record 2", "no path emits symbol 3"],
        ),
        ("fit m.pfa", "ab\n", 1, &["record 1", "no path stops"]),
        (
            "fit m.pfa",
            "aaaaaaaaaaaaaaax\n",
            1,
            &["symbol 16 is not in the alphabet"],
        ),
        ("fit m.pfa --memory 64", "a\n", 1, &["raise --memory"]),
        ("fit m.pfa --kind hmm", "a\n", 1, &["not an HMM"]),
        ("fit m.pfa --to hmm", "a\n", 1, &["can stop"]),
        ("learn --kind em", "", 1, &["no data"]),
        (
            "learn --kind hmm --memory 1K",
            "ab\n",
            1,
            &["raise --memory"],
        ),
        ("learn --kind best", "ab\n", 1, &["too little data"]),
        ("learn --kind em --to hmm", "ab\n", 2, &["--kind hmm"]),
        (
            "learn --kind merge --effort 2",
            "ab\n",
            2,
            &["Baum-Welch only"],
        ),
    ];
    for (command, input, status, parts) in cases {
        folder
            .kmps(&format!("{command} -o out"), input)
            .fails(status, parts);
        assert_eq!(folder.read("out"), "old");
    }
}
