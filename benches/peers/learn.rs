//! An iteration of Baum-Welch beside hmmlearn's, and the PAutomaC competition's own task.
//!
//! `KMPS_PROBLEMS=2,26` runs only those problems, and `KMPS_PROBLEMS=none` only the race.

use std::fs;
use std::path::Path;

use kmps_benches::{
    best_of, dense_hmm, load, memory, output_of, pautomac, python, random_text, report, test_data,
    tool,
};
use kmps_core::learn::{FitOptions, Sample, fit, fit_size};
use kmps_host::input::Encoder;

const ITERATIONS: usize = 5;

fn race(states: usize, length: usize, folder: &Path) {
    let (model_file, text_file) = (folder.join("hmm.json"), folder.join("text"));
    let words: Vec<_> = random_text(&[0, 1, 2, 3], length, 1)
        .iter()
        .map(u8::to_string)
        .collect();
    let text = words.join(" ");
    fs::write(&model_file, dense_hmm(states)).unwrap();
    fs::write(&text_file, &text).unwrap();

    let (model, mut codes) = (load(&model_file), Vec::new());
    Encoder::new(model.alphabet()).encode(text.as_bytes(), &mut codes);
    let (sample, mut options) = (Sample::new(&codes), FitOptions::default());
    (options.hmm, options.iterations, options.tolerance) = (true, ITERATIONS, 0.0);
    let memory = memory(fit_size(&model, &sample, &options).unwrap());
    let (time, ours) = best_of(3, || {
        fit(&model, &sample, &options, memory)
            .unwrap()
            .last()
            .log_probability
    });

    let mut peer = python("learn.py");
    let printed = output_of(
        peer.arg(model_file)
            .arg(text_file)
            .arg(ITERATIONS.to_string()),
    );
    let (seconds, theirs) = printed.trim().split_once(' ').unwrap();
    let (seconds, theirs): (f64, f64) = (seconds.parse().unwrap(), theirs.parse().unwrap());
    assert!(
        (ours / theirs - 1.0).abs() < 1e-9,
        "{states} states: {ours} against {theirs}"
    );
    let a_symbol = |seconds: f64| seconds * 1e9 / (length * ITERATIONS) as f64;
    let work = format!("Baum-Welch iteration, dense HMM of {states} states");
    report(
        &work,
        "hmmlearn",
        a_symbol(time.as_secs_f64()),
        a_symbol(seconds),
        "ns a symbol",
        10.0,
    );
}

/// How a model that was learned for a problem did.
struct Entry {
    /// The per cent by which its score is above the true model's.
    excess: f64,
    states: usize,
    seconds: f64,
}

/// The competition's score is exp(-sum of T log C), over the test strings, where the true and the
/// candidate probabilities are each scaled to sum to 1.
fn excess(truth: &[f64], logs: &[f64]) -> f64 {
    assert_eq!(truth.len(), logs.len());
    let total: f64 = truth.iter().sum();
    let log_mass = logs.iter().map(|log| log.exp()).sum::<f64>().ln();
    let shares = truth.iter().map(|share| share / total).zip(logs);
    let terms = shares.filter(|(share, _)| *share > 0.0);
    100.0
        * terms
            .map(|(share, log)| share * (share.ln() - log + log_mass))
            .sum::<f64>()
            .exp_m1()
}

fn enter(problem: u32, kind: &str, folder: &Path) -> Entry {
    let file = |ending: &str| test_data(&format!("pautomac/{problem}.pautomac{ending}"));
    let (model, format) = (folder.join("learned.pfa"), ["--input-format", "abbadingo"]);
    let mut learn = tool();
    learn.args([
        "learn",
        "--kind",
        kind,
        "--max-states",
        "128",
        "--threads",
        "2",
    ]);
    learn
        .args(format)
        .arg(file(".train.gz"))
        .arg("-o")
        .arg(&model);
    let (time, comparison) = best_of(1, || output_of(&mut learn));
    let chosen = comparison.lines().find(|row| row.ends_with("yes"));
    let kind = chosen
        .and_then(|row| row.split('\t').next())
        .unwrap_or("merge alone");

    let scores = output_of(
        tool()
            .arg("score")
            .args(format)
            .arg(&model)
            .arg(file(".test")),
    );
    let logs = scores
        .lines()
        .map(|row| row.split_once('\t').unwrap().1.parse().unwrap());
    let solution = fs::read_to_string(file("_solution.txt")).unwrap();
    let truth = solution
        .split_whitespace()
        .skip(1)
        .map(|word| word.parse().unwrap());
    let entry = Entry {
        excess: excess(&truth.collect::<Vec<_>>(), &logs.collect::<Vec<_>>()),
        states: load(&model).states(),
        seconds: time.as_secs_f64(),
    };
    let Entry {
        excess,
        states,
        seconds,
    } = entry;
    println!("PAutomaC {problem}\t{kind}\t{excess:.3}% excess\t{states} states\t{seconds:.1} s");
    entry
}

fn summarize(name: &str, entries: &[Entry]) {
    let spread = |figure: fn(&Entry) -> f64| {
        let mut all: Vec<_> = entries.iter().map(figure).collect();
        all.sort_by(f64::total_cmp);
        let median = all[all.len() / 2].midpoint(all[(all.len() - 1) / 2]);
        format!("median {median:.3}, most {:.3}", all[all.len() - 1])
    };
    if !entries.is_empty() {
        println!(
            "{name}, {} problems\texcess in %: {}\tstates: {}\tseconds: {}",
            entries.len(),
            spread(|entry| entry.excess),
            spread(|entry| entry.states as f64),
            spread(|entry| entry.seconds),
        );
    }
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    for (states, length) in [(8, 1_000_000), (64, 50_000)] {
        race(states, length, folder.path());
    }
    let wanted = std::env::var("KMPS_PROBLEMS").ok();
    let (mut best, mut merged) = (Vec::new(), Vec::new());
    for (problem, truth) in pautomac() {
        let is_wanted = |list: &String| list.split(',').any(|number| number.parse() == Ok(problem));
        let has_data = test_data(&format!("pautomac/{problem}.pautomac.train.gz")).exists();
        if has_data && wanted.as_ref().is_none_or(is_wanted) {
            best.push(enter(problem, "best", folder.path()));
            if truth.is_deterministic() {
                merged.push(enter(problem, "merge", folder.path()));
            }
        }
    }
    summarize("best (targets: median 0.15%, most 1.5%, 60 s)", &best);
    summarize("merge alone, on the deterministic problems", &merged);
}
