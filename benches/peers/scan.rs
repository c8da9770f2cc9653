//! Scanning beside its peers. Arguments choose parts: `aho-corasick`, `paper`, `dense`, `tool`.
//!
//! Every match is delivered, and the time of kmps includes building its table.

#[path = "scan_paper.rs"]
mod paper;
#[path = "scan_support.rs"]
mod support;
#[path = "scan_tool.rs"]
mod tool;

use aho_corasick::Input;
use aho_corasick::automaton::Automaton;
use aho_corasick::dfa::DFA;
use kmps_benches::{best_of, geometric_mean, memory, pautomac, race, random_text, report};
use kmps_core::Model;
use kmps_core::model::{Builder, Plan, Symbols};
use kmps_core::sample::{self, Sampler};
use paper::Paper;
use support::{Digest, deliver, is_wanted, text_for, with_stream};

const MEMORY: usize = 64 << 20;
/// The symbols in a race against the paper's algorithm.
const PAPER_LENGTH: usize = 2_000_000;

/// Nanoseconds a symbol: kmps, then the peer.
type Times = [f64; 2];

fn summarise(work: &str, peer: &str, rows: &[Times], target: f64) {
    let mean = |side: usize| geometric_mean(rows.iter().map(|row| row[side]));
    report(work, peer, mean(0), mean(1), "ns a symbol", target);
    let worst = rows
        .iter()
        .min_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])))
        .unwrap();
    report(
        &format!("{work} (the worst model)"),
        peer,
        worst[0],
        worst[1],
        "ns a symbol",
        1.0,
    );
}

/// Every string that matches, with its log probability, by a search on prefix mass.
fn matching_strings(model: &Model<'_>, threshold: f64) -> (Vec<Vec<u8>>, Vec<f64>) {
    let (states, floor) = (0..model.states(), threshold * (1.0 - 1e-9));
    let mut stack = vec![(
        Vec::new(),
        states
            .clone()
            .map(|q| model.initial_weight(q))
            .collect::<Vec<_>>(),
    )];
    let (mut strings, mut logs) = (Vec::new(), Vec::new());
    while let Some((prefix, forward)) = stack.pop() {
        let mut children = vec![vec![0.0; states.len()]; model.alphabet().count()];
        for state in states.clone().filter(|&state| forward[state] > 0.0) {
            for arc in model.arcs(state) {
                children[usize::from(arc.symbol)][arc.target] += forward[state] * arc.weight;
            }
        }
        for (child, symbol) in children.into_iter().zip(0..) {
            if child.iter().sum::<f64>() >= floor {
                let string = [&prefix[..], &[model.alphabet().code(symbol)]].concat();
                let probability: f64 = states
                    .clone()
                    .map(|q| child[q] * model.final_weight(q))
                    .sum();
                if probability >= floor {
                    strings.push(string.clone());
                    logs.push(probability.ln());
                }
                stack.push((string, child));
            }
        }
    }
    (strings, logs)
}

fn against_aho_corasick(memory: &mut [u8]) {
    const LENGTH: usize = 10_000_000;
    let mut rows = Vec::new();
    println!("problem\tmatches/symbol\tkmps ns/symbol\taho-corasick\tratio");
    for (problem, model) in pautomac() {
        let (text, (strings, logs)) = (text_for(&model, LENGTH), matching_strings(&model, 1e-5));
        let (ours, digest) = best_of(3, || {
            with_stream(&model, 1e-5, LENGTH, memory, |_, stream| {
                deliver(stream, &text)
            })
        });
        let [plain, filtered] = [false, true].map(|prefilter| {
            let automaton = DFA::builder().prefilter(prefilter).build(&strings).unwrap();
            let (time, theirs) = best_of(2, || {
                let mut digest = Digest::default();
                for hit in automaton
                    .try_find_overlapping_iter(Input::new(&text))
                    .unwrap()
                {
                    digest.add(hit.start() as u64, hit.end() as u64, logs[hit.pattern()]);
                }
                digest
            });
            digest.assert_agrees(&theirs);
            time
        });
        let [ours, theirs] =
            [ours, plain.min(filtered)].map(|time| time.as_secs_f64() * 1e9 / LENGTH as f64);
        let density = digest.count as f64 / LENGTH as f64;
        println!(
            "{problem}\t{density:.3}\t{ours:.2}\t{theirs:.2}\t{:.1}",
            theirs / ours
        );
        rows.push([ours, theirs]);
    }
    summarise(
        "Scan, PAutomaC, p = 1e-5, every match",
        "aho-corasick DFA",
        &rows,
        2.0,
    );
}

/// The paper's cost a symbol is constant, so it is timed on the start of the text. It then goes once
/// over all the text, untimed, so that every match that kmps is timed on is checked.
fn race_paper(
    name: &str,
    model: &Model<'_>,
    text: &[u8],
    threshold: f64,
    memory: &mut [u8],
) -> Times {
    let (paper, start) = (Paper::new(model), &text[..10_000]);
    let by_paper = |text| {
        let mut digest = Digest::default();
        paper.scan::<true>(text, threshold, |start, end, p| {
            digest.add(start as u64, end as u64, p.ln())
        });
        digest
    };
    let by_kmps = || {
        with_stream(model, threshold, text.len(), memory, |pattern, stream| {
            (
                deliver(stream, text),
                pattern.engine_name(),
                pattern.table_bytes(),
            )
        })
    };
    let ((theirs, _), (ours, (digest, engine, bytes))) = race(3, || by_paper(start), by_kmps);
    digest.assert_agrees(&by_paper(text));
    let times = [(ours, text.len()), (theirs, start.len())]
        .map(|(time, n)| time.as_secs_f64() * 1e9 / n as f64);
    let ([ours, theirs], density) = (times, digest.count as f64 / text.len() as f64);
    println!(
        "{name}\t{threshold:e}\t{engine}\t{}\t{density:.2}\t{ours:.1}\t{theirs:.1}\t{:.1}",
        bytes >> 10,
        theirs / ours
    );
    times
}

const PAPER_COLUMNS: &str =
    "model\tp\tengine\ttable KB\tmatches/symbol\tkmps ns/symbol\tpaper\tratio";

fn against_paper(memory: &mut [u8]) {
    println!("{PAPER_COLUMNS}");
    let random: fn(&Model<'_>, usize) -> Vec<u8> = text_for;
    for (threshold, label, make_text) in [
        (1e-7, "", random),
        (1e-10, "", random),
        (1e-7, ", sampled text", sampled_text),
    ] {
        let race = |(problem, model): (u32, Model<'_>)| {
            let text = make_text(&model, PAPER_LENGTH);
            race_paper(&problem.to_string(), &model, &text, threshold, memory)
        };
        let rows: Vec<Times> = pautomac().into_iter().map(race).collect();
        summarise(
            &format!("Scan, PAutomaC, p = {threshold:e}{label}"),
            "the paper's algorithm",
            &rows,
            10.0,
        );
    }
}

/// Strings drawn from the model, end to end: text where its likely strings are common.
fn sampled_text(model: &Model<'_>, length: usize) -> Vec<u8> {
    let options = sample::Options::default();
    let mut scratch = vec![0; Sampler::size(model, &options)];
    let mut sampler = Sampler::new(model, &options, &mut scratch).unwrap();
    let (mut text, mut string) = (Vec::new(), [0; 4096]);
    while text.len() < length {
        let drawn = sampler.sample(&mut string).unwrap();
        text.extend_from_slice(&string[..drawn]);
    }
    text.truncate(length);
    text
}

/// A model made as in the paper's section 5: a quarter of all possible arcs, rare stops, and no string
/// shorter than a prefix, one spelling of which is far likelier than the rest.
fn dense_model(states: usize, letters: usize) -> Model<'static> {
    const PREFIX: usize = 5;
    let alphabet: Vec<u8> = (b'a'..).take(letters).collect();
    let mut plan = Plan::new(Symbols::Bytes(&alphabet), states, states * states * letters);
    plan.normalize = true;
    let mut builder = Builder::new(&plan, memory(plan.size())).unwrap();
    let bytes: Vec<u8> = (0..=255).collect();
    let mut draws = random_text(&bytes, 3 * plan.arcs, 3)
        .into_iter()
        .map(|byte| f64::from(byte) + 1.0);
    let mut draw = || draws.next().unwrap() / 256.0;
    builder.initial(0, 1.0).unwrap();
    for state in 0..states {
        let mut total = 0.0;
        for symbol in 0..letters {
            if state < PREFIX {
                let weight = if symbol == state % letters {
                    letters as f64
                } else {
                    draw()
                };
                builder.arc(state, symbol as u8, state + 1, weight).unwrap();
                continue;
            }
            for target in PREFIX..states {
                let weight = if draw() <= 0.25 { draw() } else { 0.0 };
                builder.arc(state, symbol as u8, target, weight).unwrap();
                total += weight;
            }
        }
        builder.stop(state, total * draw() / 100.0).unwrap();
    }
    builder.finish().unwrap()
}

fn against_paper_when_dense(memory: &mut [u8]) {
    // The sizes and thresholds of the paper's models 17 to 20.
    const MODELS: [(usize, usize, f64); 4] = [
        (121, 3, 1.15e-6),
        (121, 5, 3.98e-7),
        (115, 10, 7.86e-8),
        (115, 15, 3.57e-10),
    ];
    println!("{PAPER_COLUMNS}");
    for (label, fixed) in [
        ("the paper's thresholds", None),
        ("p = 1e-7", Some(1e-7)),
        ("p = 1e-10", Some(1e-10)),
    ] {
        let rows = MODELS.map(|(states, letters, threshold)| {
            let model = dense_model(states, letters);
            race_paper(
                &format!("{states}x{letters}"),
                &model,
                &text_for(&model, PAPER_LENGTH),
                fixed.unwrap_or(threshold),
                memory,
            )
        });
        summarise(
            &format!("Scan, dense 120-state models, {label}"),
            "the paper's algorithm",
            &rows,
            10.0,
        );
    }
}

fn main() -> std::io::Result<()> {
    let memory = memory(MEMORY);
    if is_wanted("aho-corasick") {
        against_aho_corasick(memory);
    }
    if is_wanted("paper") {
        against_paper(memory);
    }
    if is_wanted("dense") {
        against_paper_when_dense(memory);
    }
    if is_wanted("tool") {
        tool::run()
    } else {
        Ok(())
    }
}
