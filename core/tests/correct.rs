//! Correction, against a search of every original, and against itself with other memory and chunks.

mod support;

use kmps_core::Status;
use kmps_core::correct::{Corrector, Options, parse_confusion};
use kmps_core::learn::{self, Sample};
use kmps_core::model::{Alphabet, Model, Symbols};
use support::{Automaton, Dice, Kind, all_strings, assert_close, dirty_memory, for_seeds};

/// The probability of the likeliest way for `original` to be observed as `observed`.
fn alignment(letters: &[u8], noise: &Options<'_>, original: &[u8], observed: &[u8]) -> f64 {
    let place = |code: u8| letters.iter().position(|&letter| letter == code);
    let count = letters.len() as f64;
    let (insert, delete) = (noise.insertion_rate, noise.deletion_rate);
    let seen_as = |x: u8, y: u8| match (place(x).unwrap(), place(y), noise.confusion) {
        (_, None, _) => 1.0,
        (x, Some(y), Some(matrix)) => matrix[x * letters.len() + y],
        _ if x == y => 1.0 - noise.error_rate,
        _ => noise.error_rate / (count - 1.0),
    };
    let mut best = vec![vec![0.0f64; observed.len() + 1]; original.len() + 1];
    best[0][0] = 1.0;
    for i in 0..=original.len() {
        for j in 0..=observed.len() {
            let here = best[i][j];
            let mut reach = |i: usize, j: usize, p: f64| best[i][j] = best[i][j].max(here * p);
            if let Some(&y) = observed.get(j) {
                reach(i, j + 1, place(y).map_or(insert, |_| insert / count));
            }
            if i < original.len() {
                reach(i + 1, j, (1.0 - insert) * delete);
            }
            if let (Some(&x), Some(&y)) = (original.get(i), observed.get(j)) {
                reach(
                    i + 1,
                    j + 1,
                    (1.0 - insert) * (1.0 - delete) * seen_as(x, y),
                );
            }
        }
    }
    best[original.len()][observed.len()] * (1.0 - insert)
}

/// The probability of the best path that emits `text`. Repeated arcs are one arc.
fn best_path(automaton: &Automaton, text: &[u8]) -> f64 {
    let mut best = automaton.initial.clone();
    for letter in text {
        let symbol = automaton.letters.iter().position(|l| l == letter);
        let mut next = vec![0.0f64; best.len()];
        for (from, &weight) in best.iter().enumerate() {
            let mut alone = vec![0.0; best.len()];
            alone[from] = weight;
            let reached = automaton.step(&alone, symbol.map(|s| s as u8));
            next.iter_mut()
                .zip(reached)
                .for_each(|(n, r)| *n = n.max(r));
        }
        best = next;
    }
    let stops = best.iter().zip(&automaton.finals);
    let stops = stops.map(|(b, f)| if automaton.endless { *b } else { b * f });
    stops.fold(0.0, f64::max)
}

fn random_automaton(dice: &mut Dice, letters: &[u8], states: usize) -> Automaton {
    let mut kind = Kind::random(dice);
    kind.endless = dice.below(3) == 0;
    Automaton::random(dice, letters, states, kind)
}

fn random_noise(dice: &mut Dice, symbols: usize) -> Options<'static> {
    let rate = |dice: &mut Dice| [0.0, 0.25, dice.unit() / 2.0][dice.below(3)];
    let mut noise = Options::default();
    if dice.flip() {
        (noise.insertion_rate, noise.deletion_rate) = (rate(dice), rate(dice));
    }
    if dice.flip() {
        noise.error_rate = rate(dice);
    } else {
        let cells = (0..symbols * symbols).map(|_| rate(dice) * 2.0 / symbols as f64);
        noise.confusion = Some(cells.collect::<Vec<_>>().leak());
    }
    noise
}

/// The original and its log probability, with `spare` bytes more than the least memory.
fn correct(model: &Model<'_>, noise: &Options<'_>, spare: usize, text: &[u8]) -> (Vec<u8>, f64) {
    let mut memory = vec![0xA5; Corrector::size(model, noise) + spare];
    let mut corrector = Corrector::new(model, noise, &mut memory).unwrap();
    let mut original = vec![0; (text.len() + 1) * model.states()];
    let found = corrector.finish(text, &mut original).unwrap();
    assert_eq!(found.consumed, text.len());
    (original[..found.length].to_vec(), found.log_probability)
}

/// As `correct`, fed `chunk` codes at a time. Also gives the most codes ever left unconsumed.
fn stream(
    model: &Model<'_>,
    noise: &Options<'_>,
    chunk: usize,
    text: &[u8],
) -> (Vec<u8>, f64, usize) {
    let mut memory = vec![0xA5; Corrector::size(model, noise)];
    let mut corrector = Corrector::new(model, noise, &mut memory).unwrap();
    let mut original = vec![0; (text.len() + 1) * model.states()];
    let (mut consumed, mut length, mut backlog) = (0, 0, 0);
    for end in (0..text.len()).step_by(chunk) {
        let part = corrector
            .feed(&text[consumed..end], &mut original[length..])
            .unwrap();
        (consumed, length) = (consumed + part.consumed, length + part.length);
        backlog = backlog.max(end - consumed);
    }
    let rest = corrector
        .finish(&text[consumed..], &mut original[length..])
        .unwrap();
    let is_void = rest.log_probability == f64::NEG_INFINITY;
    original.truncate(if is_void { 0 } else { length + rest.length });
    (original, rest.log_probability, backlog)
}

#[test]
fn no_original_is_better_than_the_one_found() {
    for_seeds(400, |dice| {
        let (letters, longest) = [(&b"ab"[..], 7), (b"abc", 4)][dice.below(2)];
        let automaton = random_automaton(dice, letters, 3);
        let noise = random_noise(dice, letters.len());
        let length = dice.below(5);
        let observed = dice.string(b"aabbc?", length);
        let joint = |text: &[u8]| {
            (best_path(&automaton, text) * alignment(letters, &noise, text, &observed)).ln()
        };
        let (original, found) = correct(&automaton.model(), &noise, 0, &observed);
        if found > f64::NEG_INFINITY {
            assert_close(found, joint(&original));
        }
        for other in all_strings(letters, longest) {
            assert!(
                joint(&other) <= found + 1e-9,
                "{other:?} beats {original:?}"
            );
        }
    });
}

#[test]
fn memory_and_chunks_never_change_the_answer() {
    for_seeds(300, |dice| {
        let model = random_automaton(dice, b"abc", 8).model();
        let noise = random_noise(dice, 3);
        let observed = dice.string(b"aaabbbccc?", 150);
        let expected = correct(&model, &noise, 1 << 16, &observed);
        assert_eq!(
            correct(&model, &noise, dice.below(200), &observed),
            expected
        );
        let (original, found, _) = stream(&model, &noise, 5 + dice.below(60), &observed);
        assert_eq!((original, found), expected);
    });
}

#[test]
fn a_beam_gives_a_real_path_and_a_wide_one_gives_the_best() {
    for_seeds(200, |dice| {
        let automaton = random_automaton(dice, b"abc", 6);
        let (model, mut noise) = (automaton.model(), random_noise(dice, 3));
        let observed = dice.string(b"abc", 40);
        let best = correct(&model, &noise, 0, &observed);
        noise.beam = 1e4;
        assert_eq!(correct(&model, &noise, 0, &observed), best);
        noise.beam = dice.unit() * 3.0;
        let (original, found) = correct(&model, &noise, 0, &observed);
        assert!(found <= best.1 && found.is_finite() == best.1.is_finite());
        let joint =
            best_path(&automaton, &original) * alignment(b"abc", &noise, &original, &observed);
        assert!(found <= joint.ln() + 1e-9);
    });
}

#[test]
fn the_last_symbol_can_decide_the_first() {
    // Two loops that never meet: `a c* a` and `b c* b`.
    let arcs = [
        (0, 0, 1, 0.5),
        (0, 1, 2, 0.5),
        (1, 0, 3, 0.5),
        (2, 1, 3, 0.5),
    ];
    let arcs = arcs.into_iter().chain([(1, 2, 1, 0.5), (2, 2, 2, 0.5)]);
    let automaton = Automaton {
        letters: b"abc".to_vec(),
        initial: vec![1.0, 0.0, 0.0, 0.0],
        finals: vec![0.0, 0.0, 0.0, 1.0],
        arcs: arcs
            .map(|(from, symbol, to, p)| (from, Some(symbol), to, p))
            .collect(),
        endless: false,
    };
    let mut noise = Options::default();
    noise.error_rate = 0.1;
    for last in ["a", "b"] {
        let middle = "c".repeat(100_000);
        let observed = format!("?{middle}{last}");
        let (original, found) = correct(&automaton.model(), &noise, 0, observed.as_bytes());
        assert_eq!(original, format!("{last}{middle}{last}").as_bytes());
        assert_close(found, 100_002.0 * 0.5f64.ln() + 100_001.0 * 0.9f64.ln());
    }
}

#[test]
fn a_learned_model_repairs_a_stream_with_a_short_backlog() {
    let mut dice = Dice::new(7);
    let words = [
        "alpha ", "bravo ", "delta ", "foxtrot ", "juliet ", "whisky ",
    ];
    let mut write = |count| -> String { (0..count).map(|_| words[dice.below(6)]).collect() };
    let (training, original) = (write(2000), write(200));
    let (sample, mut options) = (Sample::new(training.as_bytes()), learn::Options::default());
    options.endless = true;
    let scratch = dirty_memory(learn::learn_size(&sample, &options).unwrap());
    let learned = learn::learn(&sample, &options, scratch).unwrap();
    let model = learned.model(dirty_memory(learned.model_size())).unwrap();

    let observed = original
        .replace("lph", "lh")
        .replace("xt", "xxt")
        .replace("sky", "sly");
    let mut noise = Options::default();
    (noise.error_rate, noise.insertion_rate, noise.deletion_rate) = (0.05, 0.03, 0.03);
    let (repaired, _, backlog) = stream(&model, &noise, 100, observed.as_bytes());
    assert_eq!(
        String::from_utf8(repaired).unwrap().trim_end(),
        original.trim_end()
    );
    assert!(backlog < 100, "{backlog}");
}

#[test]
fn short_buffers_and_bad_noise_are_refused() {
    let automaton = Automaton {
        letters: b"ab".to_vec(),
        initial: vec![1.0, 0.0, 0.0],
        finals: vec![0.0, 0.0, 1.0],
        arcs: vec![(0, Some(0), 1, 1.0), (1, Some(1), 2, 1.0)],
        endless: false,
    };
    let (model, mut noise) = (automaton.model(), Options::default());
    noise.deletion_rate = 0.1;
    let size = Corrector::size(&model, &noise);
    let short = Corrector::new(&model, &noise, dirty_memory(size - 1));
    assert_eq!(short.err().unwrap().needed(), Some(size));
    let mut corrector = Corrector::new(&model, &noise, dirty_memory(size)).unwrap();
    assert_eq!(
        corrector.finish(b"", &mut [0]).unwrap_err().needed(),
        Some(2)
    );
    assert_close(
        corrector.finish(b"", &mut [0; 2]).unwrap().log_probability,
        0.01f64.ln(),
    );
    let impossible = corrector.finish(b"ba", &mut []).unwrap();
    assert_eq!(
        (impossible.length, impossible.log_probability),
        (0, f64::NEG_INFINITY)
    );

    let bad: [fn(&mut Options<'static>); 8] = [
        |o| o.error_rate = f64::NAN,
        |o| o.insertion_rate = 0.6,
        |o| o.deletion_rate = -0.1,
        |o| o.beam = -1.0,
        |o| o.confusion = Some(&[1.0; 3]),
        |o| o.confusion = Some(&[0.6; 4]),
        |o| o.confusion = Some(&[1.5, -0.5, 0.0, 1.0]),
        |o| (o.confusion, o.error_rate) = (Some(&[0.5; 4][..]), 0.1),
    ];
    for change in bad {
        let mut noise = Options::default();
        change(&mut noise);
        let refused = Corrector::new(&model, &noise, dirty_memory(1 << 16));
        assert_eq!(refused.err().unwrap().status(), Status::InvalidArgument);
    }
}

#[test]
fn a_confusion_matrix_is_read_from_text() {
    let symbols = Symbols::Bytes(b"ab ");
    let alphabet = Alphabet::new(symbols, dirty_memory(Alphabet::size(symbols))).unwrap();
    let parse = |text: &str| {
        let mut matrix = [f64::NAN; 9];
        parse_confusion(text.as_bytes(), &alphabet, &mut matrix).map(|()| matrix)
    };
    let matrix = parse("# counts\n\t<space>\ta\r\n<space> 3 1\r\na 0 1/2\r\n").unwrap();
    assert_eq!(matrix, [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.25, 0.0, 0.75]);

    let bad = [
        ("a x\na 1 1", 1),
        ("a a\na 1 1", 1),
        ("a b\na 1", 2),
        ("a b\na 0 0", 2),
        ("a\nb -1", 2),
        ("a\nb 1\nb 1", 3),
    ];
    for (text, line) in bad {
        assert_eq!(parse(text).unwrap_err().line(), Some(line), "{text}");
    }
    assert_eq!(parse("a b").unwrap_err().status(), Status::Syntax);
}
