//! Learning: its time and memory, the quality of its models on English and DNA, and scanning them.
//!
//! Needs Debian's `bible-kjv` and `ragout-examples`. A word after `--` picks the parts with that name.

use std::ops::ControlFlow;
use std::process::Command;

use kmps_benches::{best_of, bible, genome, memory, output_of, peak_memory, random_text};
use kmps_core::classify::{self, classify, classify_size};
use kmps_core::correct::{self, Corrector};
use kmps_core::learn::{Kind, Options, Sample, learn, learn_size};
use kmps_core::score::Scorer;
use kmps_core::{Model, sample, scan};

const LETTERS: &[u8] = b" abcdefghijklmnopqrstuvwxyz";
/// Asks a fresh process to learn from a file, so that its peak memory is that of learning alone.
const MEASURE: &str = "--measure";

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, path] = &arguments[..]
        && flag == MEASURE
    {
        let text = std::fs::read(path).unwrap();
        let (time, _) = best_of(1, || suffix_tree(&text, 20_000));
        return println!("{} {}", time.as_secs_f64(), peak_memory());
    }
    let only = arguments.iter().find(|word| !word.starts_with('-'));
    let wanted = |part: &str| only.is_none_or(|only| only == part);

    let text = |range| bible(range).join(" ").into_bytes();
    let (genesis, rest) = (text("gen1:1-gen50:26"), text("exo1:1-rev22:21"));
    let trees = [3_000, 20_000].map(|states| suffix_tree(&rest, states));
    if wanted("predict") {
        predict(&genesis, &rest, &trees);
    }
    if wanted("repair") {
        repair(&genesis, &trees);
    }
    if wanted("genomes") {
        genomes();
    }
    if wanted("growth") {
        growth(&[&genesis[..], &rest].concat(), &trees[1]);
    }
    if wanted("scan") {
        scan_text(&[genesis, rest].concat(), &trees[1]);
    }
}

fn endless(text: &[u8], change: impl FnOnce(&mut Options<'_>)) -> Model<'static> {
    let (sample, mut options) = (Sample::new(text), Options::default());
    options.endless = true;
    change(&mut options);
    let mut scratch = vec![0; learn_size(&sample, &options).unwrap()];
    let learned = learn(&sample, &options, &mut scratch).unwrap();
    learned.model(memory(learned.model_size())).unwrap()
}

fn suffix_tree(text: &[u8], states: usize) -> Model<'static> {
    endless(text, |options| options.max_states = states)
}

fn chain(text: &[u8], order: usize) -> Model<'static> {
    endless(text, |options| {
        (options.kind, options.order) = (Kind::Ngram, Some(order))
    })
}

fn predict(genesis: &[u8], rest: &[u8], trees: &[Model<'static>; 2]) {
    println!("Genesis, held out (target: 1.88 bits with 3,000 states, and ahead of the chain)");
    let models = [
        ("order-3 chain", &chain(rest, 3)),
        ("suffix tree", &trees[0]),
        ("suffix tree", &trees[1]),
    ];
    for (name, model) in models {
        let nats = -Scorer::new(model, memory(Scorer::size(model)))
            .unwrap()
            .score(genesis);
        let bits = nats / std::f64::consts::LN_2 / genesis.len() as f64;
        println!(
            "  {name:13} {:6} states  {bits:.3} bits a character",
            model.states()
        );
    }
}

fn repair(genesis: &[u8], trees: &[Model<'static>; 2]) {
    println!("Genesis with 20% substituted (target: at most 9% left wrong with 3,000 states)");
    let hits = random_text(&[1, 0, 0, 0, 0], genesis.len(), 1);
    let shifts = random_text(&Vec::from_iter(1..LETTERS.len() as u8), genesis.len(), 2);
    let corrupt = |((letter, hit), shift): ((&u8, u8), u8)| {
        let place = LETTERS.iter().position(|other| other == letter).unwrap();
        LETTERS[(place + usize::from(hit * shift)) % LETTERS.len()]
    };
    let noisy: Vec<u8> = genesis.iter().zip(hits).zip(shifts).map(corrupt).collect();
    let wrong = |text: &[u8]| {
        let pairs = text.iter().zip(genesis);
        100.0 * pairs.filter(|(a, b)| a != b).count() as f64 / text.len() as f64
    };
    println!("  before: {:.2}% wrong", wrong(&noisy));
    for (model, exact_length) in trees.iter().zip([30_000, 3_000]) {
        for (beam, length) in [
            (0.0, exact_length),
            (12.0, exact_length),
            (12.0, noisy.len()),
            (8.0, noisy.len()),
        ] {
            let mut options = correct::Options::default();
            (options.error_rate, options.beam) = (0.2, beam);
            let mut scratch = vec![0; Corrector::size(model, &options) + (32 << 20)];
            let mut corrector = Corrector::new(model, &options, &mut scratch).unwrap();
            let mut repaired = vec![0; length];
            let (time, _) = best_of(1, || {
                corrector.finish(&noisy[..length], &mut repaired).unwrap()
            });
            let search = if beam > 0.0 {
                format!("beam {beam}")
            } else {
                "exact".into()
            };
            println!(
                "  {:6} states  {search:7} {length:6} characters  {:.2}% wrong  {:.1} us each",
                model.states(),
                wrong(&repaired),
                time.as_secs_f64() * 1e6 / length as f64
            );
        }
    }
}

fn genomes() {
    println!(
        "E. coli or S. aureus: fragments of the last 20%, mean of the two species' accuracies"
    );
    let genomes = ["MG1655-K12.fasta.gz", "COL.fasta.gz"].map(genome);
    let parts = genomes
        .each_ref()
        .map(|bases| bases.split_at(bases.len() / 5 * 4));
    let families = [
        ("order 0", parts.map(|(known, _)| chain(known, 0))),
        ("order 5", parts.map(|(known, _)| chain(known, 5))),
        (
            "suffix tree",
            parts.map(|(known, _)| suffix_tree(known, 10_000)),
        ),
    ];
    for (name, models) in &families {
        let (scratch, options) = (memory(classify_size(models)), classify::Options::default());
        print!(
            "  {name:11} {:5} and {:5} states",
            models[0].states(),
            models[1].states()
        );
        for length in [50, 100, 500] {
            let mut accuracy = 0.0;
            for (species, (_, held_out)) in parts.iter().enumerate() {
                let is_right = |fragment: &&[u8]| {
                    let readings = models.iter().map(|model| (model, *fragment));
                    classify(readings, &options, scratch).unwrap().best == Some(species)
                };
                let right = held_out.chunks_exact(length).filter(is_right).count();
                accuracy += 50.0 * right as f64 / (held_out.len() / length) as f64;
            }
            print!("  {length} bases {accuracy:.2}%");
        }
        println!();
    }
}

fn growth(whole_bible: &[u8], source: &Model<'static>) {
    println!("Learning 20,000 states (target: 4 MB in 2 s and 200 MB, and about linear to 40 MB)");
    // Copies of one text would be a far easier case, so the long one is drawn from a model.
    let options = sample::Options::default();
    let scratch = memory(sample::Sampler::size(source, &options));
    let mut drawn = vec![0; 40_000_000];
    sample::Sampler::new(source, &options, scratch)
        .unwrap()
        .sample(&mut drawn)
        .unwrap();
    let texts = [
        ("the Bible", whole_bible),
        ("E. coli", &genome("MG1655-K12.fasta.gz")),
        ("drawn text", &drawn[..4_000_000]),
        ("drawn text", &drawn[..12_000_000]),
        ("drawn text", &drawn),
    ];
    let path = std::env::temp_dir().join(format!("kmps-learn-{}", std::process::id()));
    for (name, text) in texts {
        std::fs::write(&path, text).unwrap();
        let mut me = Command::new(std::env::current_exe().unwrap());
        let figures = output_of(me.arg(MEASURE).arg(&path));
        let mut figures = figures
            .split_whitespace()
            .map(|word| word.parse::<f64>().unwrap());
        let (seconds, peak) = (figures.next().unwrap(), figures.next().unwrap() / 1e6);
        let megabytes = text.len() as f64 / 1e6;
        println!(
            "  {name:10} {megabytes:4.1} MB  {seconds:.2} s  {:.0} ns a symbol  {peak:.0} MB at the peak",
            seconds * 1e3 / megabytes
        );
    }
    std::fs::remove_file(path).unwrap();
}

fn scan_text(text: &[u8], model: &Model<'static>) {
    println!(
        "Scanning the Bible ({} characters) with {} states",
        text.len(),
        model.states()
    );
    for threshold in [1e-3, 1e-5, 1e-7] {
        let options = scan::Options::new(threshold);
        let size = scan::Pattern::size(model, &options) + (256 << 20);
        let (build, pattern) = best_of(1, || {
            scan::Pattern::compile(model, &options, memory(size)).unwrap()
        });
        let mut stream = scan::Stream::new(&pattern, memory(pattern.stream_size())).unwrap();
        let (mut matches, mut symbols) = (0u64, 0);
        let (time, _) = best_of(1, || {
            stream.feed(text, |hit| {
                matches += 1;
                symbols += hit.end - hit.start;
                ControlFlow::Continue(())
            })
        });
        println!(
            "  p = {threshold:.0e}  {}  built in {:.3} s  scanned in {:.3} s  {matches} matches of mean length {:.1}",
            pattern.engine_name(),
            build.as_secs_f64(),
            time.as_secs_f64(),
            symbols as f64 / matches as f64
        );
    }
}
