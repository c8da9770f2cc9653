//! Nearest strings on the PAutomaC models: the deterministic ones beside OpenFst (Debian's
//! `libfst-dev`), and the others beside enumeration.

#[path = "../nearest_cases.rs"]
mod nearest_cases;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use kmps_benches::{best_of, geometric_mean, memory, output_of, pautomac, report};
use kmps_core::nearest::{self, Metric, Options, Searcher};
use kmps_core::{Model, Proof};
use nearest_cases::{options, strings};

/// Builds the OpenFst program, unless it is there already.
fn peer() -> PathBuf {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("peers/nearest_openfst.cpp");
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("nearest_openfst");
    let changed = |path: &Path| path.metadata().and_then(|data| data.modified()).ok();
    if changed(&program) < changed(&source) {
        let mut compiler = Command::new("c++");
        compiler.args(["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-o"]);
        output_of(compiler.args([&program, &source]).args(["-lfst", "-ldl"]));
    }
    program
}

/// The input of the OpenFst program.
fn problem(
    model: &Model<'_>,
    options: &Options,
    texts: &[Vec<u8>],
) -> Result<String, std::fmt::Error> {
    let (alphabet, states) = (model.alphabet(), 0..model.states());
    let start = states
        .clone()
        .find(|&state| model.initial_weight(state) == 1.0)
        .unwrap();
    let mut out = format!(
        "{} {} {start} {}\n",
        states.end,
        alphabet.count(),
        model.arc_count()
    );
    for state in states.clone() {
        for arc in model.arcs(state) {
            writeln!(
                out,
                "{state} {} {} {:e}",
                arc.symbol, arc.target, arc.weight
            )?;
        }
    }
    for state in states {
        writeln!(out, "{:e}", model.final_weight(state))?;
    }
    let indels = u8::from(options.metric == Metric::Levenshtein);
    writeln!(out, "{} {indels} {}", options.edits, texts.len())?;
    for text in texts {
        writeln!(out, "{}", text.len())?;
        for &code in text {
            writeln!(out, "{}", alphabet.symbol(code).unwrap())?;
        }
    }
    Ok(out)
}

/// The mean microseconds of a query: ours, and OpenFst's.
fn race(program: &Path, model: &Model<'_>, options: &Options, scratch: &mut [u8]) -> (f64, f64) {
    let (texts, file) = (strings(model, 100), tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&file, problem(model, options, &texts).unwrap()).unwrap();
    let answers = output_of(Command::new(program).arg(file.path()));
    let answers: Vec<f64> = answers
        .split_whitespace()
        .map(|n| n.parse().unwrap())
        .collect();
    assert_eq!(answers.len(), 2 * texts.len());

    let searcher = Searcher::new(model, memory(Searcher::size(model))).unwrap();
    let mut times = [f64::INFINITY; 5];
    // The strings take turns, as OpenFst's ways do, so that branches are not learned by heart.
    for (index, text) in texts.iter().enumerate().cycle().take(3 * texts.len()) {
        let (time, logp) = best_of(1, || {
            let found = searcher.find(text, options, scratch).unwrap();
            assert_eq!(found.proof(), Proof::Exact);
            found.get(0).unwrap().log_probability
        });
        // OpenFst adds in 32-bit floats.
        assert!(
            (answers[2 * index] / logp - 1.0).abs() < 1e-5,
            "the answers differ"
        );
        times[index] = times[index].min(time.as_secs_f64() * 1e6);
    }
    let theirs: f64 = answers.iter().skip(1).step_by(2).sum();
    (times.iter().sum::<f64>() / 5.0, theirs / 5.0)
}

/// The models that are not deterministic, at n = 20 and k = 3.
fn against_enumeration(problems: &[(u32, Model<'_>)], scratch: &mut [u8]) {
    let (options, mut pairs) = (options(Metric::Hamming, 3), Vec::new());
    println!("problem\tauto us\tenumerate us\tratio");
    for (number, model) in problems
        .iter()
        .filter(|(_, model)| !model.is_deterministic())
    {
        let searcher = Searcher::new(model, memory(Searcher::size(model))).unwrap();
        let best = |found: nearest::Found<'_>| {
            assert_eq!(found.proof(), Proof::Exact);
            found.get(0).unwrap().string.to_vec()
        };
        let (mut ours, mut theirs) = (0.0, 0.0);
        for text in strings(model, 20) {
            let auto = best_of(3, || best(searcher.find(&text, &options, scratch).unwrap()));
            let all = best_of(1, || {
                best(nearest::enumerate(model, &text, &options, scratch).unwrap())
            });
            assert_eq!(auto.1, all.1, "problem {number}");
            ours += auto.0.as_secs_f64() * 1e6 / 5.0;
            theirs += all.0.as_secs_f64() * 1e6 / 5.0;
        }
        println!("{number}\t{ours:.1}\t{theirs:.0}\t{:.0}", theirs / ours);
        pairs.push((ours, theirs));
    }
    let ours = geometric_mean(pairs.iter().map(|pair| pair.0));
    let theirs = geometric_mean(pairs.iter().map(|pair| pair.1));
    let work = "Nearest, other models, n = 20, k = 3";
    report(work, "--method enumerate", ours, theirs, "µs", 100.0);
}

fn main() {
    let (program, problems, scratch) = (peer(), pautomac(), memory(1 << 24));
    for metric in [Metric::Hamming, Metric::Levenshtein] {
        println!("{metric:?}\tkmps us\tOpenFst us\tratio");
        let mut pairs = Vec::new();
        for (number, model) in problems
            .iter()
            .filter(|(_, model)| model.is_deterministic())
        {
            let (ours, theirs) = race(&program, model, &options(metric, 5), scratch);
            println!("{number}\t{ours:.1}\t{theirs:.0}\t{:.0}", theirs / ours);
            pairs.push((ours, theirs));
        }
        let ours = geometric_mean(pairs.iter().map(|pair| pair.0));
        let theirs = geometric_mean(pairs.iter().map(|pair| pair.1));
        let work = format!("Nearest, deterministic, {metric:?}, n = 100, k = 5");
        report(&work, "OpenFst", ours, theirs, "µs", 30.0);
    }
    against_enumeration(&problems, memory(1 << 30));
}
