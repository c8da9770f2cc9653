//! Every scan engine, at any memory and chunking, against all substrings scored by the definition.

mod engines;
mod limits;
mod recommended;
#[path = "../support/mod.rs"]
mod support;
mod variants;

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use kmps_core::model::pfa;
use kmps_core::scan::{Engine, Match, Options, Pattern, Strand, Stream};
use kmps_core::{Model, Status};
use support::{Automaton, Dice, Kind, assert_close, for_seeds};

/// End, start, strand and log probability.
type Expected = (u64, u64, Strand, f64);

fn reverse_complement(text: &[u8]) -> Vec<u8> {
    let other = |letter: &u8| {
        b"ACGT"
            .iter()
            .position(|l| l == letter)
            .map_or(*letter, |i| b"TGCA"[i])
    };
    text.iter().rev().map(other).collect()
}

fn brute_force(automaton: &Automaton, options: &Options, text: &[u8]) -> Vec<Expected> {
    let mut found = Vec::new();
    for end in 1..=text.len() {
        for start in end.saturating_sub(options.max_length.unwrap_or(end))..end {
            let forward = (Strand::Forward, text[start..end].to_vec());
            let reverse = (Strand::Reverse, reverse_complement(&forward.1));
            for (strand, string) in [forward]
                .into_iter()
                .chain(options.both_strands.then_some(reverse))
            {
                let probability = automaton.probability(&string);
                if probability >= options.threshold * (1.0 - 1e-9)
                    && string.len() >= options.min_length
                {
                    found.push((end as u64, start as u64, strand, probability.ln()));
                }
            }
        }
    }
    found
}

#[track_caller]
fn assert_matches(found: &[Match], expected: &[Expected]) {
    let places: Vec<_> = found
        .iter()
        .map(|hit| (hit.end, hit.start, hit.strand))
        .collect();
    assert_eq!(
        places,
        expected.iter().map(|e| (e.0, e.1, e.2)).collect::<Vec<_>>()
    );
    for (hit, expected) in found.iter().zip(expected) {
        assert_close(hit.log_probability, expected.3);
    }
}

/// Feeds `text` in chunks of up to `longest`, pausing at one match in `pause_in` (0 for never).
fn feed(
    stream: &mut Stream,
    mut text: &[u8],
    dice: &mut Dice,
    longest: usize,
    pause_in: usize,
) -> Vec<Match> {
    let mut found: Vec<Match> = Vec::new();
    while !text.is_empty() {
        let chunk = &text[..dice.below(longest + 1).min(text.len())];
        let (before, mut paused) = (stream.position(), false);
        let consumed = stream.feed(chunk, |hit| {
            assert!(!paused, "a match came after a pause");
            assert!(
                before < hit.end && hit.end <= before + chunk.len() as u64,
                "late or early"
            );
            found.push(hit);
            paused = pause_in > 0 && found.len().is_multiple_of(pause_in);
            if paused {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        assert!(paused || consumed == chunk.len());
        assert_eq!(stream.position(), before + consumed as u64);
        text = &text[consumed..];
    }
    found
}

/// Runs `check` on a stream of each engine, at several sizes of memory.
fn for_engines(model: &Model, options: &Options, mut check: impl FnMut(&Pattern, &mut Stream)) {
    let settings = [
        (Engine::Direct, 0),
        (Engine::Table, 0),
        (Engine::Table, 1500),
        (Engine::Auto, 6000),
        (Engine::Table, 40_000),
        (Engine::Auto, 400_000),
    ];
    for (engine, spare) in settings {
        let mut options = *options;
        options.engine = engine;
        let mut memory = vec![0xA5; Pattern::size(model, &options) + spare];
        let pattern = Pattern::compile(model, &options, &mut memory).unwrap();
        // A partial table works in batches only with the larger.
        for size in BTreeSet::from([pattern.stream_size(), pattern.recommended_stream_size()]) {
            let mut memory = vec![0xA5; size];
            check(&pattern, &mut Stream::new(&pattern, &mut memory).unwrap());
        }
    }
}

/// All engines' matches, which must be the same to the bit however the text is fed.
fn scan_with_engines(
    model: &Model,
    options: &Options,
    text: &[u8],
    dice: &mut Dice,
    engines: &mut BTreeSet<&str>,
) -> Vec<Match> {
    let mut first = None;
    for_engines(model, options, |pattern, stream| {
        engines.insert(pattern.engine_name());
        for (longest, pause_in) in [
            (4 * text.len(), 0),
            (3, 1),
            (text.len(), 7),
            (text.len(), 500),
        ] {
            let found = feed(stream, text, dice, longest, pause_in);
            assert_eq!(
                &found,
                first.get_or_insert_with(|| found.clone()),
                "{}",
                pattern.engine_name()
            );
            assert!(found.iter().all(|hit| {
                pattern
                    .window()
                    .is_none_or(|w| hit.end - hit.start <= w as u64)
            }));
            stream.reset();
        }
        // Counting takes over after a pause, and across chunks.
        let mut count = 0;
        let consumed = stream.feed(text, |_| {
            count += 1;
            ControlFlow::Break(())
        });
        let (head, tail) = text[consumed..].split_at(dice.below(text.len() - consumed + 1));
        count += stream.count(head) + stream.count(tail);
        assert_eq!(count, first.as_ref().unwrap().len() as u64);
        assert_eq!(stream.position(), text.len() as u64);
    });
    first.unwrap()
}

fn scan_every_way(model: &Model, options: &Options, text: &[u8], dice: &mut Dice) -> Vec<Match> {
    scan_with_engines(model, options, text, dice, &mut BTreeSet::new())
}

struct Case {
    automaton: Automaton,
    options: Options,
    text: Vec<u8>,
}

fn random_case(dice: &mut Dice, length: usize) -> Case {
    let letters: &[u8] = [&b"ACGT"[..], b"AT", b"ACG"][dice.below(3)];
    let kind = Kind {
        endless: dice.below(4) == 0,
        ..Kind::random(dice)
    };
    let automaton = Automaton::random(dice, letters, 5, kind);
    let mut text = dice.string(letters, length);
    for _ in 0..dice.below(3).min(length) {
        text[dice.below(length)] = b'N';
    }
    // Half the thresholds tie with a substring.
    let start = dice.below(length + 1);
    let tie = automaton
        .probability(&text[start..length.min(start + 1 + dice.below(6))])
        .min(1.0);
    let threshold = if tie > 0.0 && dice.flip() {
        tie
    } else {
        10f64.powf(-6.0 * dice.unit())
    };
    let mut options = Options::new(threshold);
    options.both_strands = letters.len() != 3 && dice.flip();
    options.min_length = if dice.below(4) == 0 { dice.below(5) } else { 0 };
    if kind.endless || length > 100 || dice.below(4) == 0 {
        options.max_length = Some(options.min_length + 1 + dice.below(9));
    }
    Case {
        automaton,
        options,
        text,
    }
}
