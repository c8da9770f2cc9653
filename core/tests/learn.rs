//! Learning, against counts and thresholds worked out from the definitions.

mod support;

use std::collections::{BTreeMap, BTreeSet};

use kmps_core::learn::{Kind, Options, Sample, Tree, learn, learn_size, learn_with_progress};
use kmps_core::model::{Builder, Plan, Spelling, Symbols};
use kmps_core::{Model, Result, Status};
use support::{Dice, assert_close, dirty_memory, for_seeds};

fn try_learn(records: &[impl AsRef<[u8]>], options: &Options<'_>) -> Result<Model<'static>> {
    let (mut text, mut ends) = (Vec::new(), Vec::new());
    for record in records {
        text.extend(record.as_ref());
        ends.push(text.len());
    }
    let sample = Sample::records(&text, &ends)?;
    let mut scratch = vec![0xA5; learn_size(&sample, options)?];
    let learned = learn(&sample, options, &mut scratch)?;
    let model = learned.model(dirty_memory(learned.model_size()))?;
    assert!(model.is_deterministic() && !model.loses_mass());
    for state in 0..model.states() {
        assert_close(row(&model, state).iter().sum(), 1.0);
    }
    Ok(model)
}

fn options<'s>(change: impl FnOnce(&mut Options<'s>)) -> Options<'s> {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// The probability of each symbol, then of stopping.
fn row(model: &Model<'_>, state: usize) -> Vec<f64> {
    let mut row = vec![0.0; model.alphabet().count()];
    for arc in model.arcs(state) {
        row[usize::from(arc.symbol)] = arc.weight;
    }
    row.push(model.final_weight(state));
    row
}

fn name(model: &Model<'_>, state: usize) -> String {
    String::from_utf8_lossy(model.state_name(state).unwrap()).into()
}

fn contexts(model: &Model<'_>) -> BTreeSet<String> {
    let names = (0..model.states()).map(|state| name(model, state));
    names.map(|name| name.replace("<root>", "")).collect()
}

fn symbol_names(model: &Model<'_>) -> Vec<String> {
    let names = (0..model.alphabet().count()).map(|s| model.alphabet().name(s as u8));
    names.map(|n| String::from_utf8_lossy(n).into()).collect()
}

fn start(model: &Model<'_>) -> usize {
    let mut states = 0..model.states();
    states.find(|&s| model.initial_weight(s) == 1.0).unwrap()
}

fn walk(model: &Model<'_>, text: &[u8]) -> Option<(usize, f64)> {
    text.iter().try_fold((start(model), 1.0), |(state, p), &c| {
        let symbol = model.alphabet().symbol(c)?;
        let arc = model.arcs(state).find(|arc| arc.symbol == symbol)?;
        Some((arc.target, p * arc.weight))
    })
}

/// Records over `abc` with some memory, and an `x` now and then.
fn random_records(dice: &mut Dice) -> Vec<String> {
    let mut records = vec!["ab".to_string()];
    for _ in 0..dice.below(12) {
        let mut record = Vec::new();
        for at in 0..dice.below(40) {
            record.push(match dice.below(20) {
                0 => b'x',
                1..12 if at >= 2 => record[at - 2],
                _ => b"abc"[dice.below(3)],
            });
        }
        records.push(String::from_utf8(record).unwrap());
    }
    records
}

/// How often `a`, `b`, `c` and the end follow each context of at most `order` characters.
fn count(records: &[String], order: usize, endless: bool) -> BTreeMap<String, [f64; 4]> {
    let mut counts = BTreeMap::<String, [f64; 4]>::new();
    for record in records {
        let (first, last) = if endless { ("x", "x") } else { ("^", "$") };
        let text = format!("{first}{record}{last}");
        for (at, outcome) in text.char_indices().skip(1) {
            let suffixes = (0..=order.min(at)).map(|length| &text[at - length..at]);
            for context in suffixes.filter(|context| !context.contains('x')) {
                let counts = counts.entry(context.into()).or_default();
                "abc$".find(outcome).inspect(|&o| counts[o] += 1.0);
            }
        }
    }
    counts
}

/// Each arc, and the start, must go to the longest suffix that is a state.
fn assert_suffix_automaton(model: &Model<'_>) {
    let contexts = contexts(model);
    let longest = |text: String| {
        let mut suffixes = (0..=text.len()).map(|from| &text[from..]);
        suffixes
            .find(|s| contexts.contains(*s))
            .unwrap()
            .to_string()
    };
    let context = |state| name(model, state).replace("<root>", "");
    assert_eq!(contexts.len(), model.states());
    assert_eq!(context(start(model)), longest("^".into()));
    for state in 0..model.states() {
        assert_eq!(model.arcs(state).count(), 3);
        for (arc, letter) in model.arcs(state).zip(["a", "b", "c"]) {
            assert_eq!(context(arc.target), longest(context(state) + letter));
        }
    }
}

#[test]
fn a_chain_has_every_context_with_its_smoothed_frequencies() {
    for_seeds(150, |dice| {
        let (records, order, endless) = (random_records(dice), dice.below(5), dice.flip());
        let floor = if dice.flip() { 0.01 } else { 0.0 };
        let options = options(|o| {
            (o.kind, o.order, o.endless) = (Kind::Ngram, Some(order), endless);
            (o.symbols, o.smoothing) = (Some(Symbols::Bytes(b"abc")), floor);
        });
        let model = try_learn(&records, &options).unwrap();
        let counts = count(&records, order, endless);
        assert_eq!(contexts(&model), counts.keys().cloned().collect());
        assert_suffix_automaton(&model);
        assert_probabilities(&model, &counts, &options);
    });
}

/// Works each state's distribution out from the counts of its suffixes and of its children.
fn assert_probabilities(
    model: &Model<'_>,
    counts: &BTreeMap<String, [f64; 4]>,
    options: &Options<'_>,
) {
    let (outcomes, interpolates) = (4 - usize::from(options.endless), options.smoothing == 0.0);
    let total = |seen: [f64; 4]| seen.iter().sum::<f64>();
    let floor = match interpolates {
        true => 1.0 / (total(counts[""]) + 1.0) / outcomes as f64,
        false => options.smoothing,
    };
    let states = contexts(model);
    for state in 0..model.states() {
        let context = name(model, state).replace("<root>", "");
        let mut expected = vec![1.0 / outcomes as f64; outcomes];
        let mut blend = |seen: [f64; 4], trust: f64| {
            for (p, n) in expected.iter_mut().zip(seen).filter(|_| total(seen) > 0.0) {
                *p = (n + trust * *p) / (total(seen) + trust);
            }
        };
        for seen in (0..=context.len())
            .rev()
            .map(|from| counts[&context[from..]])
        {
            blend(
                seen,
                seen.iter().filter(|&&n| n > 0.0 && interpolates).count() as f64,
            );
        }
        let mut own = counts[&context];
        for child in ["a", "b", "c", "^"].map(|oldest| format!("{oldest}{context}")) {
            if states.contains(&child) {
                own.iter_mut()
                    .zip(counts[&child])
                    .for_each(|(own, n)| *own -= n);
            }
        }
        if options.kind == Kind::SuffixTree
            && interpolates
            && !options.endless
            && own != counts[&context]
        {
            blend(own, 4.0);
        }
        for (found, p) in row(model, state).into_iter().zip(expected) {
            assert_close(found, p * (1.0 - outcomes as f64 * floor) + floor);
        }
    }
}

fn substrings<'c>(contexts: impl Iterator<Item = &'c String>) -> BTreeSet<String> {
    let mut all = BTreeSet::from([String::new()]);
    for context in contexts {
        for end in 1..=context.len() {
            all.extend((0..end).map(|start| context[start..end].to_string()));
        }
    }
    all
}

#[test]
fn a_tree_has_the_contexts_that_pass_its_test_and_their_substrings() {
    for_seeds(300, |dice| {
        let (records, order, endless) = (random_records(dice), dice.below(6), dice.flip());
        let (learn_psa, ratio, probability) = (dice.flip(), 1.0 + dice.unit(), dice.unit() / 2.0);
        let frequency = dice.unit() / 30.0;
        let options = options(|o| {
            (o.order, o.endless, o.min_frequency) = (Some(order), endless, frequency);
            o.symbols = Some(Symbols::Bytes(b"abc"));
            if learn_psa {
                (o.min_ratio, o.min_probability) = (ratio, probability);
            }
        });
        let counts = count(&records, order, endless);
        let total = |context: &str| counts[context].iter().sum::<f64>();
        let passes = |context: &&String| {
            let (n, suffix) = (total(context), &context[1..]);
            let pairs = counts[*context].into_iter().zip(counts[suffix]);
            let mut pairs = pairs
                .filter(|p| p.0 > 0.0)
                .map(|(c, s)| (c, s / total(suffix)));
            let distinct = pairs.clone().count() as f64;
            let left_out = |c: f64, p: f64| (c - 1.0 + distinct * p) / (n - 1.0 + distinct);
            let gain: f64 = pairs
                .clone()
                .map(|(c, p)| c * (left_out(c, p) / p).ln())
                .sum();
            n >= frequency * total("")
                && match learn_psa {
                    true => pairs.any(|(c, p)| c / n >= probability && c / n > ratio * p),
                    false => gain > total("").ln(),
                }
        };
        let model = try_learn(&records, &options).unwrap();
        assert_eq!(
            contexts(&model),
            substrings(counts.keys().skip(1).filter(passes))
        );
        assert_suffix_automaton(&model);
        assert_probabilities(&model, &counts, &options);

        let mut small = options;
        small.max_states = 1 + dice.below(model.states());
        let fitted = try_learn(&records, &small).unwrap();
        assert!(fitted.states() <= small.max_states);
        assert!(contexts(&fitted).is_subset(&contexts(&model)));
        assert_suffix_automaton(&fitted);
    });
}

/// A suffix automaton: the probability of `b` after each context.
const SOURCE: [(&str, f64); 5] = [
    ("ab", 0.8),
    ("bb", 0.3),
    ("ba", 0.5),
    ("baa", 0.15),
    ("aaa", 0.7),
];

fn source_state(history: &[u8]) -> usize {
    let fits = |(context, _): &(&str, f64)| history.ends_with(context.as_bytes());
    SOURCE.iter().position(fits).unwrap()
}

fn sample_source(dice: &mut Dice, length: usize) -> Vec<u8> {
    let mut text = b"aaa".to_vec();
    while text.len() < length {
        let b = dice.unit() < SOURCE[source_state(&text)].1;
        text.push(if b { b'b' } else { b'a' });
    }
    text
}

#[test]
fn the_contexts_of_a_source_are_recovered_and_the_divergence_falls() {
    let probe = sample_source(&mut Dice::new(99), 400);
    let divergence = |model: &Model<'_>| -> f64 {
        let at = |end: usize| {
            let history = &probe[end - 20..end];
            let p = SOURCE[source_state(history)].1;
            let q = row(model, walk(model, history).unwrap().0)[1];
            p * (p / q).ln() + (1.0 - p) * ((1.0 - p) / (1.0 - q)).ln()
        };
        (20..400).map(at).sum::<f64>() / 380.0
    };
    let names = SOURCE.map(|(context, _)| context.to_string());
    for_seeds(4, |dice| {
        let text = sample_source(dice, 100_000);
        let endless = options(|o| o.endless = true);
        let models = [100, 3_000, 100_000].map(|n| try_learn(&[&text[..n]], &endless).unwrap());
        assert_eq!(contexts(&models[2]), substrings(names.iter()));
        let [few, more, many] = models.map(|model| divergence(&model));
        assert!(
            few > more && more > many && many < 2e-4,
            "{few} {more} {many}"
        );

        let thresholds = options(|o| (o.endless, o.min_ratio, o.min_frequency) = (true, 1.4, 0.02));
        let model = try_learn(&[&text], &thresholds).unwrap();
        assert_eq!(contexts(&model), substrings(names.iter()));
    });
}

#[test]
fn a_long_context_is_found_behind_many_that_say_nothing() {
    // Alphabets of each size pack a different number of symbols into a word.
    for symbols in [2, 9, 255] {
        let letters = Vec::from_iter(
            b"ab"
                .iter()
                .copied()
                .chain((0..255).filter(|c| !b"ab".contains(c))),
        );
        let middle = "abbabaabbaababbabaababba".repeat(2);
        let text = format!("a{middle}a-b{middle}b-")
            .repeat(40)
            .replace('-', "aaa");
        let options = options(|o| {
            (o.endless, o.order) = (true, Some(60));
            o.symbols = Some(Symbols::Bytes(&letters[..symbols]));
        });
        let model = try_learn(&[&text], &options).unwrap();
        for (outcome, first) in ["a", "b"].into_iter().enumerate() {
            let (state, _) = walk(&model, format!("{first}{middle}").as_bytes()).unwrap();
            assert!(row(&model, state)[outcome] > 0.9);
        }
    }
}

#[test]
fn a_prefix_tree_gives_each_record_its_share() {
    for_seeds(100, |dice| {
        let mut records: Vec<_> = (0..1 + dice.below(30)).map(|_| dice.below(5)).collect();
        records[0] = 1;
        let mut records: Vec<_> = records.iter().map(|&n| dice.string(b"abc", n)).collect();
        let whole = records.len() as f64;
        records.push(b"axb".to_vec());
        let mut options = options(|o| o.kind = Kind::PrefixTree);
        options.symbols = Some(Symbols::Bytes(b"abc"));
        let model = try_learn(&records, &options).unwrap();
        options.smoothing = 1e-12;
        let smoothed = try_learn(&records, &options).unwrap();
        for text in support::all_strings(b"abc", 5) {
            let share = records.iter().filter(|&r| *r == text).count() as f64 / whole;
            let probability = |m| walk(m, &text).map_or(0.0, |(s, p)| p * m.final_weight(s));
            assert_close(probability(&model), share);
            assert_close(probability(&smoothed), share);
            assert!(probability(&smoothed) > 0.0);
            if let Some((state, _)) = walk(&model, &text) {
                assert_eq!(model.state_name(state).unwrap(), [b"^", &text[..]].concat());
            }
        }
    });
    let long = try_learn(
        &["ab".repeat(3000)],
        &options(|o| o.kind = Kind::PrefixTree),
    )
    .unwrap();
    assert_eq!((long.states(), long.state_name(0)), (6001, None));
}

#[test]
fn alphabets_are_inferred() {
    let infer = |text: &[u8], tokens| {
        let model = try_learn(&[text], &options(|o| o.tokens = tokens)).unwrap();
        (model.alphabet().spelling(), symbol_names(&model).join(","))
    };
    let bytes = |names: &str| (Spelling::Bytes, names.to_string());
    assert_eq!(infer(b"the cat", false), bytes(" ,a,c,e,h,t"));
    assert_eq!(infer(b"ACGTNNacgtACGR", false), bytes("A,C,G,T"));
    assert_eq!(infer(b"acgun", false), bytes("a,c,g,u"));
    assert_eq!(infer(b"MKTAYGC", false), bytes("A,C,G,K,M,T,Y"));
    assert_eq!(infer(b"a\xE9", false), bytes("a,\u{FFFD}"));
    let characters = (Spelling::Characters, "n,é,語,🙂".to_string());
    assert_eq!(infer("né語🙂é".as_bytes(), false), characters);
    let tokens = (Spelling::Tokens, "close,open".to_string());
    assert_eq!(infer(b" open\tclose  open ", true), tokens);

    let every: Vec<u8> = (0..255).chain(0..255).collect();
    let widest = try_learn(&[every], &options(|o| o.min_ratio = 2.0)).unwrap();
    assert_eq!(widest.alphabet().count(), 255);
}

#[test]
fn names_stay_distinct_whatever_the_symbols() {
    let cases = [
        ("<root>^\\<root>\\^^", false),
        ("^ ^a a <root> \\ é ^ a", true),
        ("^é語é", false),
    ];
    for (text, tokens) in cases {
        let options = options(|o| (o.kind, o.order, o.tokens) = (Kind::Ngram, Some(7), tokens));
        let model = try_learn(&[text], &options).unwrap();
        let names: BTreeSet<_> = (0..model.states()).map(|s| name(&model, s)).collect();
        assert_eq!(names.len(), model.states());
        let tree = Tree::new(&model, dirty_memory(Tree::size(&model))).unwrap();
        assert_eq!(tree.nodes(), model.states());
    }
}

#[test]
fn a_learned_automaton_converts_back_to_its_tree() {
    for_seeds(60, |dice| {
        let options = options(|o| {
            (o.min_ratio, o.endless) = (1.0 + dice.unit(), dice.flip());
            (o.order, o.symbols) = (Some(4), Some(Symbols::Bytes(b"abc")));
        });
        let model = try_learn(&random_records(dice), &options).unwrap();
        let size = Tree::size(&model);
        let short = Tree::new(&model, dirty_memory(size - 1)).err().unwrap();
        assert_eq!(short.needed(), Some(size));
        let tree = Tree::new(&model, dirty_memory(size)).unwrap();
        assert_eq!((tree.nodes(), tree.parent(0)), (model.states(), None));
        for node in 0..tree.nodes() {
            let state = tree.state(node).unwrap();
            assert!(tree.name(node).eq(name(&model, state).bytes()));
            assert_eq!(tree.probabilities(node), row(&model, state));
            if let Some(parent) = tree.parent(node) {
                let suffix = name(&model, tree.state(parent).unwrap()).replace("<root>", "");
                assert_eq!(suffix, name(&model, state)[1..]);
            }
        }
        let history = dice.string(b"abc", 3);
        assert_eq!(
            tree.state(tree.find(&history)),
            Some(walk(&model, &history).unwrap().0)
        );
    });
}

/// An endless model over `01`. A state is its name, its probability of `1`, and its two targets.
fn binary_model(states: &[(&str, f64, [usize; 2])]) -> Model<'static> {
    let mut plan = Plan::new(Symbols::Bytes(b"01"), states.len(), 2 * states.len());
    (plan.endless, plan.name_bytes) = (true, 64);
    let mut builder = Builder::new(&plan, dirty_memory(plan.size())).unwrap();
    builder.initial(0, 1.0).unwrap();
    for (state, &(name, one, targets)) in states.iter().enumerate() {
        builder.name(name.bytes()).unwrap();
        builder.arc(state, 0, targets[0], 1.0 - one).unwrap();
        builder.arc(state, 1, targets[1], one).unwrap();
    }
    builder.finish().unwrap()
}

#[test]
fn inner_nodes_predict_the_stationary_mean() {
    // In the long run the states have shares 1/2, 1/4 and 1/4.
    let model = binary_model(&[
        ("1", 0.5, [1, 0]),
        ("10", 0.25, [2, 0]),
        ("00", 0.75, [2, 0]),
    ]);
    let tree = Tree::new(&model, dirty_memory(Tree::size(&model))).unwrap();
    assert_eq!((tree.nodes(), tree.state(tree.find(b"0"))), (5, None));
    for (history, one) in [
        ("", 0.5),
        ("0", 0.5),
        ("01", 0.5),
        ("110", 0.25),
        ("100", 0.75),
    ] {
        assert_close(tree.probabilities(tree.find(history.as_bytes()))[1], one);
    }
    // Here they are 2/5, 1/5 and 2/5.
    let model = binary_model(&[("1", 0.5, [1, 0]), ("10", 0.2, [2, 0]), ("00", 0.4, [2, 0])]);
    let tree = Tree::new(&model, dirty_memory(Tree::size(&model))).unwrap();
    assert_close(tree.probabilities(0)[1], 0.4);
    assert_close(tree.probabilities(tree.find(b"0"))[1], 1.0 / 3.0);
    assert!(tree.probabilities(5).is_empty() && tree.name(5).next().is_none());
}

#[test]
fn other_automata_have_no_tree() {
    for (names, targets) in [
        (["s", "1"], [0, 1]),
        (["0", "1"], [1, 0]),
        (["0", "\\0"], [0, 1]),
    ] {
        let model = binary_model(&names.map(|name| (name, 0.5, targets)));
        let error = Tree::new(&model, dirty_memory(Tree::size(&model)))
            .err()
            .unwrap();
        assert_eq!(error.status(), Status::Unsupported);
    }
}

#[test]
fn bad_data_and_options_are_refused() {
    let status = |text: &[u8], change: fn(&mut Options<'static>)| {
        try_learn(&[text], &options(change)).unwrap_err().status()
    };
    assert_eq!(status(b"", |_| {}), Status::InvalidData);
    assert_eq!(status(b"aaaa", |_| {}), Status::InvalidData);
    assert_eq!(status(b"  ", |o| o.tokens = true), Status::InvalidData);
    assert_eq!(status(b"a \xFF", |o| o.tokens = true), Status::InvalidData);
    assert_eq!(
        status(b"xy", |o| o.symbols = Some(Symbols::Bytes(b"ab"))),
        Status::InvalidData
    );
    assert_eq!(status(&Vec::from_iter(0..=255), |_| {}), Status::Limit);
    assert_eq!(
        status(b"abc", |o| (o.kind, o.max_states) = (Kind::Ngram, 5)),
        Status::Limit
    );
    assert_eq!(
        status(b"abc", |o| (o.kind, o.max_states) = (Kind::PrefixTree, 3)),
        Status::Limit
    );
    let bad: [fn(&mut Options<'static>); 8] = [
        |o| o.order = Some(usize::MAX),
        |o| o.smoothing = 0.3,
        |o| o.min_ratio = 0.5,
        |o| o.min_frequency = f64::NAN,
        |o| o.min_probability = -1.0,
        |o| o.symbols = Some(Symbols::Bytes(b"")),
        |o| (o.kind, o.min_ratio) = (Kind::Ngram, 2.0),
        |o| (o.kind, o.endless) = (Kind::PrefixTree, true),
    ];
    for change in bad {
        assert_eq!(status(b"abc", change), Status::InvalidArgument);
    }
    for ends in [&[2, 1, 3][..], &[4], &[2], &[]] {
        assert!(Sample::records(b"abc", ends).is_err());
    }
    assert!(try_learn(&["abc"], &options(|o| o.max_states = usize::MAX)).is_ok());
}

#[test]
fn sizes_are_exact_and_progress_rises_to_one() {
    let text = [b"GATTACANN".repeat(40), Dice::new(1).string(b"ACGT", 3000)].concat();
    let sample = Sample::new(&text);
    for kind in [Kind::SuffixTree, Kind::Ngram] {
        let options = options(|o| o.kind = kind);
        let size = learn_size(&sample, &options).unwrap();
        let short = learn(&sample, &options, dirty_memory(size - 1))
            .err()
            .unwrap();
        assert_eq!(short.needed(), Some(size));

        let mut shares = Vec::new();
        let mut note = |share| shares.push(share);
        let learned =
            learn_with_progress(&sample, &options, dirty_memory(size), &mut note).unwrap();
        assert!(shares.len() > 2 && shares.is_sorted() && shares.last() == Some(&1.0));
        assert_eq!(
            (learned.symbols_used(), learned.symbols_skipped()),
            (3280, 80)
        );
        let size = learned.model_size();
        assert_eq!(
            learned.model(dirty_memory(size - 1)).unwrap_err().needed(),
            Some(size)
        );
    }
}
