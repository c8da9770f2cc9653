//! The most probable strings, sampling, length bounds and grammars. Name parts to run only those.

use std::fmt::Write;
use std::time::Duration;

use kmps_benches::{best_of, bible, geometric_mean, memory, pautomac, random_text};
use kmps_core::consensus::{self, Method, Options};
use kmps_core::grammar::{self, Grammar};
use kmps_core::learn::{self, Sample};
use kmps_core::model::{Builder, Plan, Symbols};
use kmps_core::sample::{self, Sampler};
use kmps_core::{Model, Proof, bounds};

/// A twentieth of the default, so that the searches which fail do so quickly.
const BUDGET: u64 = 1_000_000_000;

fn ms(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

fn options(top: usize, length: Option<usize>, method: Method) -> Options {
    let mut options = Options::default();
    (options.top, options.method, options.budget) = (top, method, BUDGET);
    (options.min_length, options.max_length) = (length.unwrap_or(0), length);
    options
}

fn searches() {
    let (models, arena) = (pautomac(), memory(256 << 20));
    println!("search\tproved\tmedian ms\tslowest ms\tbeats the best path\tnot proved");
    for (name, options) in [
        ("best string", options(1, None, Method::Exact)),
        ("best string, sampling", options(1, None, Method::Sampling)),
        ("top 1,000", options(1000, None, Method::Exact)),
        ("length 10", options(1, Some(10), Method::Exact)),
        ("length 20", options(1, Some(20), Method::Exact)),
        ("length 100", options(1, Some(100), Method::Exact)),
    ] {
        let (mut times, mut unproved, mut better) = (Vec::new(), Vec::<&u32>::new(), 0);
        for (number, model) in &models {
            let mut run = |options: &Options| {
                let ranking = consensus::search(model, options, arena).unwrap();
                (
                    ranking.get(0).map(|best| best.log_probability),
                    ranking.proof(),
                )
            };
            let (time, (best, proof)) = best_of(1, || run(&options));
            let mut by_path = options;
            (by_path.top, by_path.method) = (1, Method::BestPath);
            better += usize::from(best > run(&by_path).0.map(|log| log + 1e-9));
            times.push(ms(time));
            unproved.extend((proof != Proof::Exact).then_some(number));
        }
        times.sort_by(f64::total_cmp);
        let (count, proved) = (times.len(), times.len() - unproved.len());
        let (median, slowest) = (times[count / 2], times[count - 1]);
        println!("{name}\t{proved}/{count}\t{median:.3}\t{slowest:.1}\t{better}\t{unproved:?}");
    }
}

fn sampling() {
    let costs = pautomac().into_iter().map(|(_, model)| {
        let options = sample::Options::default();
        let mut sampler =
            Sampler::new(&model, &options, memory(Sampler::size(&model, &options))).unwrap();
        let mut out = [0; 10_000];
        let (time, symbols) = best_of(1, || {
            (0..50_000)
                .filter_map(|_| sampler.draw(&mut out))
                .sum::<usize>()
        });
        ms(time) * 1e6 / symbols as f64
    });
    println!(
        "sampling, PAutomaC geometric mean\t{:.1} ns a symbol",
        geometric_mean(costs)
    );
}

/// A suffix automaton of the King James Bible that stops at the end of a verse.
fn text_model() -> Model<'static> {
    let verses = bible("exo1:1-rev22:21");
    let ends = verses.iter().scan(0, |end, verse| {
        *end += verse.len();
        Some(*end)
    });
    let (text, ends) = (verses.concat(), ends.collect::<Vec<_>>());
    let (sample, mut options) = (
        Sample::records(text.as_bytes(), &ends).unwrap(),
        learn::Options::default(),
    );
    options.max_states = 20_000;
    let learned = learn::learn(
        &sample,
        &options,
        memory(learn::learn_size(&sample, &options).unwrap()),
    )
    .unwrap();
    learned.model(memory(learned.model_size())).unwrap()
}

/// 20,000 states, each with 24 random arcs on 4 symbols, that stop once in 100,000 symbols.
fn random_model() -> Model<'static> {
    let (states, fan, stop) = (20_000, 24, 1e-5);
    let plan = Plan::new(Symbols::Bytes(b"ACGT"), states, states * fan);
    let mut builder = Builder::new(&plan, memory(plan.size())).unwrap();
    let noise = random_text(&(0..=255).collect::<Vec<u8>>(), plan.arcs * 3, 1);
    for (arc, bytes) in noise.chunks(3).enumerate() {
        let target = usize::from(u16::from_le_bytes([bytes[0], bytes[1]])) % states;
        builder
            .arc(arc / fan, bytes[2] % 4, target, (1.0 - stop) / fan as f64)
            .unwrap();
    }
    (0..states).for_each(|state| builder.stop(state, stop).unwrap());
    builder.initial(0, 1.0).unwrap();
    builder.finish().unwrap()
}

fn lengths() {
    println!(
        "model\tstates\tp\tms (target 1000)\tmean\tChebyshev\tstate count\ttail\tsampled\twindow"
    );
    for (name, model) in [("Bible verses", text_model()), ("random", random_model())] {
        let scratch = memory(bounds::lengths_size(&model));
        for threshold in [1e-5, 1e-10] {
            let mut options = bounds::Options::default();
            options.threshold = threshold;
            let (time, found) = best_of(1, || bounds::lengths(&model, &options, scratch).unwrap());
            let bounds::Lengths {
                mean,
                chebyshev,
                state_count,
                tail,
                sampled,
                window,
                ..
            } = found;
            print!(
                "{name}\t{}\t{threshold:e}\t{:.0}\t{mean:.1}\t",
                model.states(),
                ms(time)
            );
            println!("{chebyshev}\t{state_count:.1e}\t{tail}\t{sampled}\t{window}");
        }
    }
}

/// Every nonterminal has 15 random binary rules and 5 terminal ones.
fn ambiguous_grammar(nonterminals: usize) -> String {
    let noise = random_text(&(0..=255).collect::<Vec<u8>>(), nonterminals * 80, 2);
    let mut text = String::new();
    for (rule, bytes) in noise.chunks(4).enumerate() {
        let [left, right] = [0, 2]
            .map(|at| usize::from(u16::from_le_bytes([bytes[at], bytes[at + 1]])) % nonterminals);
        match rule % 20 {
            ..15 => writeln!(text, "N{} -> N{left} N{right} 0.03", rule / 20),
            _ => writeln!(text, "N{} -> {} 0.11", rule / 20, bytes[0] % 10),
        }
        .unwrap();
    }
    text
}

fn grammars() {
    let arena = memory(256 << 20);
    println!("grammar\trules\tload ms\tlength\tscore ms\ttop 10 ms");
    for (name, text, string) in [
        (
            "sums",
            "E -> E + T 0.3 | T 0.7\nT -> x 0.8 | ( E ) 0.2".into(),
            [&b"(x+x)+".repeat(10_000)[..], b"x"].concat(),
        ),
        (
            "ambiguous, 100 nonterminals",
            ambiguous_grammar(100),
            random_text(b"0123456789", 40, 3),
        ),
        (
            "ambiguous, 1,024 nonterminals",
            ambiguous_grammar(1024),
            random_text(b"0123456789", 20, 3),
        ),
    ] {
        let size = Grammar::size(text.as_bytes()).unwrap();
        let (load, grammar) = best_of(1, || {
            Grammar::parse(text.as_bytes(), &Default::default(), memory(size)).unwrap()
        });
        let (score, scores) = best_of(1, || {
            grammar::score(&grammar, &string, &Default::default(), arena).unwrap()
        });
        assert!(scores.log_probability.is_finite());
        let top = options(10, None, Method::Exact);
        let (search, proof) = best_of(1, || {
            grammar::consensus(&grammar, &top, arena).unwrap().proof()
        });
        print!(
            "{name}\t{}\t{:.2}\t{}\t",
            grammar.rule_count(),
            ms(load),
            string.len()
        );
        println!("{:.1}\t{:.1} ({proof:?})", ms(score), ms(search));
    }
}

fn main() {
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let parts: [(&str, fn()); 4] = [
        ("searches", searches),
        ("sampling", sampling),
        ("lengths", lengths),
        ("grammars", grammars),
    ];
    for (name, run) in parts {
        if named.is_empty() || named.iter().any(|word| word == name) {
            run();
            println!();
        }
    }
}
