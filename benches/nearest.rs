//! Nearest strings on every PAutomaC model, for five sampled strings each, on one thread.
//!
//! Arguments narrow the run: `survey` or `criterion`; or one setting and perhaps some
//! problems, as in `hamming 1000 10 37 44`.

mod nearest_cases;

use std::time::Duration;

use criterion::Criterion;
use kmps_benches::{best_of, memory, pautomac};
use kmps_core::nearest::{self, Metric, Searcher};
use kmps_core::{Model, Proof};
use nearest_cases::{options, strings};

/// What the tool gives each worker.
const SCRATCH: usize = 1 << 30;

type Problems = [(u32, Model<'static>)];

/// Prints each model's slowest time, then the median and slowest of all.
fn survey(problems: &Problems, metric: Metric, length: usize, edits: usize, scratch: &mut [u8]) {
    println!("{metric:?}, n = {length}, k = {edits}; problem: slowest ms");
    let (options, mut times, mut proved) = (options(metric, edits), Vec::new(), 0);
    for (number, model) in problems {
        let searcher = Searcher::new(model, memory(Searcher::size(model))).unwrap();
        let mut slowest = Duration::ZERO;
        for text in strings(model, length) {
            let (time, proof) = best_of(1, || {
                searcher.find(&text, &options, scratch).unwrap().proof()
            });
            proved += usize::from(proof == Proof::Exact);
            slowest = slowest.max(time);
            times.push((time, number, model.is_deterministic()));
        }
        print!(" {number}: {:.3}", slowest.as_secs_f64() * 1e3);
    }
    times.sort();
    let (median, (slowest, number, _)) = (times[times.len() / 2].0, times[times.len() - 1]);
    print!(
        "\n  proved {proved} of {}; median {median:.2?}",
        times.len()
    );
    print!("; slowest {slowest:.2?} (problem {number})");
    match times.iter().rfind(|time| time.2) {
        Some((time, ..)) => println!("; slowest deterministic {time:.2?}"),
        None => println!(),
    }
}

/// One query on each deterministic model, at n = 100 and k = 5, preparation included.
fn deterministic(problems: &Problems, scratch: &mut [u8]) {
    let mut criterion = (Criterion::default().sample_size(20))
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(300))
        .nresamples(2000);
    let options = options(Metric::Hamming, 5);
    for (number, model) in problems
        .iter()
        .filter(|(_, model)| model.is_deterministic())
    {
        let text = &strings(model, 100)[0];
        criterion.bench_function(&format!("nearest/deterministic/{number}"), |bencher| {
            bencher.iter(|| nearest::find(model, text, &options, scratch).unwrap().len());
        });
    }
}

fn main() {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    let (mut problems, scratch) = (pautomac(), memory(SCRATCH));
    let wanted = |part: &str| words.first().is_none_or(|word| word == part);
    let numbers: Vec<usize> = words.iter().filter_map(|word| word.parse().ok()).collect();
    if let [length, edits, chosen @ ..] = &numbers[..] {
        problems.retain(|(number, _)| chosen.is_empty() || chosen.contains(&(*number as usize)));
        let metric = if wanted("levenshtein") {
            Metric::Levenshtein
        } else {
            Metric::Hamming
        };
        return survey(&problems, metric, *length, *edits, scratch);
    }
    if wanted("survey") {
        for (length, edits) in [(100, 5), (100, 10), (1000, 10)] {
            survey(&problems, Metric::Hamming, length, edits, scratch);
        }
        survey(&problems, Metric::Levenshtein, 100, 3, scratch);
    }
    if wanted("criterion") {
        deterministic(&problems, scratch);
    }
}
