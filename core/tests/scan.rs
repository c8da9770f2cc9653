//! Every scan engine, at any memory and chunking, against all substrings scored by the definition.

mod support;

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
        let mut memory = vec![0xA5; pattern.stream_size()];
        check(&pattern, &mut Stream::new(&pattern, &mut memory).unwrap());
    }
}

/// All engines' matches, which must be the same to the bit however the text is fed.
fn scan_every_way(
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

#[test]
fn every_engine_equals_brute_force() {
    let (mut engines, mut matches) = (BTreeSet::new(), 0);
    for_seeds(300, |dice| {
        let length = dice.below(28);
        let Case {
            automaton,
            options,
            text,
        } = random_case(dice, length);
        let found = scan_every_way(&automaton.model(), &options, &text, dice, &mut engines);
        assert_matches(&found, &brute_force(&automaton, &options, &text));
        matches += found.len();
    });
    assert!(matches > 3000);
    assert!(engines.is_superset(&["direct", "full table", "partial table"].into()));
}

#[test]
fn lanes_agree_with_the_direct_engine() {
    for_seeds(8, |dice| {
        let length = 600 + dice.below(9000);
        let Case {
            automaton,
            options,
            text,
        } = random_case(dice, length);
        scan_every_way(
            &automaton.model(),
            &options,
            &text,
            dice,
            &mut BTreeSet::new(),
        );
    });
}

#[test]
fn long_chunks_equal_brute_force() {
    let mut matches = 0;
    for_seeds(60, |dice| {
        let Case {
            automaton,
            options,
            text,
        } = random_case(dice, 900);
        let found = scan_every_way(
            &automaton.model(),
            &options,
            &text,
            dice,
            &mut BTreeSet::new(),
        );
        assert_matches(&found, &brute_force(&automaton, &options, &text));
        matches += found.len();
    });
    assert!(matches > 30_000);
}

#[test]
fn long_chunks_agree_with_short_ones_for_larger_models() {
    for_seeds(16, |dice| {
        let states = [16, 32, 70][dice.below(3)];
        let kind = Kind::random(dice);
        let automaton = Automaton::random(dice, b"AT", states, kind);
        let mut options = Options::new(10f64.powf(-3.0 - 5.0 * dice.unit()));
        (options.both_strands, options.max_length) = (dice.flip(), Some(12));
        options.expected_symbols = 50_000 * dice.below(2) as u64;
        let text = dice.string(b"AT", 800);
        scan_every_way(
            &automaton.model(),
            &options,
            &text,
            dice,
            &mut BTreeSet::new(),
        );
    });
}

/// Runs of A match at any length, so strips overflow and strings outgrow their keys.
#[test]
fn long_and_crowded_matches_survive_long_chunks() {
    let one_path = "alphabet A T\ninitial s 1\narc s A s 0.95\narc s T s 0.001\nfinal s 0.04";
    let two_paths = "alphabet A T\ninitial s 1\narc s A s 0.5\narc s A t 0.45\nfinal s 0.04\n\
        arc t A s 0.95\nfinal t 0.04";
    for_seeds(8, |dice| {
        let source = [one_path, two_paths][dice.below(2)].as_bytes();
        let mut memory = vec![0; pfa::size(source).unwrap()];
        let model = pfa::parse(source, &Default::default(), &mut memory).unwrap();
        let mut options = Options::new(1e-4);
        options.both_strands = dice.flip();
        options.min_length = 28 * dice.below(3);
        let (mut text, mut expected) = (Vec::new(), 0);
        for run in [20, 31, 32, 5, 62, 63, 64, 9, 65, 130].repeat(3) {
            let letter = b"AT"[dice.below(2)];
            text.extend(vec![letter; run]);
            text.extend(vec![b'N'; 1 + dice.below(40)]);
            // 0.04 * 0.95^116 is the last to reach the threshold.
            let lengths = options.min_length.max(1)..=run.min(116);
            if letter == b'A' || options.both_strands {
                expected += lengths.map(|length| run + 1 - length).sum::<usize>();
            }
        }
        let found = scan_every_way(&model, &options, &text, dice, &mut BTreeSet::new());
        assert_eq!(found.len(), expected);
    });
}

#[test]
fn sparse_and_dense_steps_of_larger_models_give_the_same_bits() {
    for_seeds(12, |dice| {
        let automaton = Automaton::random(dice, b"AT", 70, Kind::default());
        let mut options = Options::new(1e-9);
        (options.both_strands, options.max_length) = (true, Some(14));
        let text = dice.string(b"AT", 18);
        let found = scan_every_way(
            &automaton.model(),
            &options,
            &text,
            dice,
            &mut BTreeSet::new(),
        );
        assert_matches(&found, &brute_force(&automaton, &options, &text));
    });
}

#[test]
fn ends_are_the_best_match_at_each_end() {
    for_seeds(200, |dice| {
        let Case {
            automaton,
            mut options,
            text,
        } = random_case(dice, 24);
        let all = brute_force(&automaton, &options, &text);
        options.ends = true;
        let by_end: Vec<_> = all.chunk_by(|a, b| a.0 == b.0).collect();
        for_engines(&automaton.model(), &options, |_, stream| {
            let found = feed(stream, &text, dice, 9, 2);
            assert_eq!(found.len(), by_end.len());
            for (hit, rivals) in found.iter().zip(&by_end) {
                assert_best(hit, rivals);
            }
            stream.reset();
            assert_eq!(stream.count(&text), by_end.len() as u64);
        });
    });
}

#[track_caller]
fn assert_best(hit: &Match, rivals: &[Expected]) {
    let same = rivals
        .iter()
        .find(|r| (r.0, r.1, r.2) == (hit.end, hit.start, hit.strand));
    assert_close(hit.log_probability, same.unwrap().3);
    assert_close(
        hit.log_probability,
        rivals.iter().map(|r| r.3).fold(f64::MIN, f64::max),
    );
}

#[test]
fn the_best_match_containing_a_word_equals_brute_force() {
    let mut answers = 0;
    for_seeds(400, |dice| {
        let Case {
            automaton,
            mut options,
            text,
        } = random_case(dice, 30);
        let length = (1 + dice.below(3)).min(options.max_length.unwrap_or(3));
        let word = dice.string(&automaton.letters, length);
        let own = if length < options.min_length {
            0.0
        } else {
            automaton.probability(&word)
        };
        let mut reference = options;
        if own > 0.0 && dice.flip() {
            (options.threshold, reference.threshold) = (0.0, 1e-300);
        }
        let mut rivals = brute_force(&automaton, &reference, &text);
        rivals.retain(|&(end, start, strand, _)| {
            let word = if strand == Strand::Forward {
                word.clone()
            } else {
                reverse_complement(&word)
            };
            text[start as usize..end as usize]
                .windows(length)
                .any(|part| part == word)
        });

        let model = automaton.model();
        let mut memory =
            vec![0xA5; Pattern::containing_size(&model, length) + 5000 * dice.below(2)];
        let pattern = Pattern::compile_containing(&model, &word, &options, &mut memory).unwrap();
        let mut memory = vec![0xA5; pattern.stream_size()];
        let mut stream = Stream::new(&pattern, &mut memory).unwrap();
        for longest in [2, 100] {
            assert_eq!(feed(&mut stream, &text, dice, longest, 0), []);
            match stream.finish() {
                Some(hit) => assert_best(&hit, &rivals),
                None => assert_eq!(rivals, []),
            }
        }
        answers += usize::from(!rivals.is_empty());
    });
    assert!(answers > 100);
}

/// One state a column, and weights of `1 / 2^n` or 0.
fn chain(dice: &mut Dice, columns: usize) -> Automaton {
    let mut arcs = Vec::new();
    for column in 0..columns {
        let (first, weights) = (
            dice.below(4),
            [[0.5, 0.25, 0.125, 0.125], [0.5, 0.5, 0.0, 0.0]][dice.below(4) / 3],
        );
        arcs.extend((0..4).map(|i| {
            (
                column,
                Some(((first + i) % 4) as u8),
                column + 1,
                weights[i],
            )
        }));
    }
    let unit = |state| (0..=columns).map(|s| f64::from(s == state)).collect();
    Automaton {
        letters: b"ACGT".to_vec(),
        initial: unit(0),
        finals: unit(columns),
        arcs,
        endless: false,
    }
}

#[test]
fn chains_equal_brute_force() {
    for_seeds(30, |dice| {
        let columns = 1 + dice.below(9);
        let automaton = chain(dice, columns);
        let mut options = Options::new(0.25f64.powi(columns as i32));
        (options.both_strands, options.max_length) = (dice.below(4) > 0, Some(10));
        let text = dice.string(b"ACGTACGTACGTACGTN", 150);
        let found = scan_every_way(
            &automaton.model(),
            &options,
            &text,
            dice,
            &mut BTreeSet::new(),
        );
        assert_matches(&found, &brute_force(&automaton, &options, &text));
    });
}

/// One state, with a loop for each letter.
fn loops(letters: &[u8], weights: &[f64], stop: f64) -> Automaton {
    let arcs = weights
        .iter()
        .zip(0..)
        .map(|(&weight, symbol)| (0, Some(symbol), 0, weight))
        .collect();
    Automaton {
        letters: letters.to_vec(),
        initial: vec![1.0],
        finals: vec![stop],
        arcs,
        endless: stop == 0.0,
    }
}

#[test]
fn a_million_symbols() {
    // A run of `a` matches up to a length of 9, and `b` never does.
    let model = loops(b"ab", &[0.5, 1e-9], 0.5 - 1e-9).model();
    let text = Dice::new(1).string(b"aaab", 10_007).repeat(100);
    let runs = text.split(|&letter| letter == b'b');
    let expected: usize = runs
        .map(|run| (1..=run.len()).map(|end| end.min(9)).sum::<usize>())
        .sum();
    for_engines(&model, &Options::new(0.0009), |pattern, stream| {
        assert_eq!(pattern.window(), Some(9));
        assert_eq!(stream.count(&text), expected as u64);
    });
}

#[test]
fn hundreds_of_matches_may_share_an_end() {
    let automaton = loops(b"AT", &[0.98, 0.01], 0.01);
    let mut options = Options::new(0.01 * 0.98f64.powi(100));
    options.both_strands = true;
    let text = [&[b'A'; 110][..], &[b'T'; 70]].concat();
    let found = scan_every_way(
        &automaton.model(),
        &options,
        &text,
        &mut Dice::new(0),
        &mut BTreeSet::new(),
    );
    assert_matches(&found, &brute_force(&automaton, &options, &text));
}

#[test]
fn thresholds_go_down_to_the_least_number() {
    let mut automaton = loops(b"ab", &[1e-100, 0.25], 1e-23);
    for _deterministic_then_not in 0..2 {
        let (options, text) = (Options::new(5e-324), b"aaaa");
        let found = scan_every_way(
            &automaton.model(),
            &options,
            text,
            &mut Dice::new(0),
            &mut BTreeSet::new(),
        );
        assert_eq!(found.len(), 4 + 3 + 2);
        assert_close(found[3].log_probability, -323.0 * 10f64.ln());
        automaton
            .arcs
            .push((0, Some(0), automaton.initial.len(), 0.1));
        automaton.initial.push(0.0);
        automaton.finals.push(0.0);
    }
}

fn window(automaton: &Automaton, options: &Options) -> Result<Option<usize>, Status> {
    let model = automaton.model();
    let mut memory = vec![0; Pattern::size(&model, options)];
    let pattern = Pattern::compile(&model, options, &mut memory);
    pattern
        .map(|pattern| pattern.window())
        .map_err(|error| error.status())
}

#[test]
fn the_window_of_a_slow_loop_is_extrapolated() {
    let (stay, stop) = (1.0 - 1e-5, 1e-5);
    let longest = (1e-3f64.ln() / f64::ln(stay)) as usize;
    let found = window(&loops(b"a", &[stay], stop), &Options::new(1e-3 * stop));
    assert!((longest..longest * 5 / 4).contains(&found.unwrap().unwrap()));
}

#[test]
fn states_that_emit_one_symbol_each_have_a_window() {
    let arcs = [(0, 0), (0, 1), (1, 0), (1, 1)]
        .map(|(q, r)| (q, Some(q as u8), r, 0.5))
        .to_vec();
    let coin = Automaton {
        letters: b"ab".to_vec(),
        initial: vec![0.5; 2],
        finals: vec![0.0; 2],
        arcs,
        endless: true,
    };
    assert_eq!(window(&coin, &Options::new(1.0 / 1024.0)), Ok(Some(10)));
}

#[test]
fn a_certain_loop_needs_a_maximum_length_except_for_ends() {
    let (automaton, mut options) = (loops(b"a", &[1.0], 0.0), Options::new(0.5));
    assert_eq!(window(&automaton, &options), Err(Status::Unbounded));
    options.ends = true;
    let (model, mut memory, mut work) = (automaton.model(), [0; 4096], [0; 4096]);
    let pattern = Pattern::compile(&model, &options, &mut memory).unwrap();
    assert_eq!(pattern.window(), None);
    assert_eq!(Stream::new(&pattern, &mut work).unwrap().count(b"aaaNa"), 4);
    (options.ends, options.max_length) = (false, Some(7));
    assert_eq!(window(&automaton, &options), Ok(Some(7)));
}

#[test]
fn bad_options_and_short_buffers_are_refused() {
    let automaton = loops(b"ab", &[0.4, 0.4], 0.2);
    for threshold in [0.0, -1.0, 1.5, f64::NAN] {
        assert_eq!(
            window(&automaton, &Options::new(threshold)),
            Err(Status::InvalidArgument)
        );
    }
    let mut options = Options::new(1e-3);
    (options.min_length, options.max_length) = (3, Some(2));
    assert_eq!(window(&automaton, &options), Err(Status::InvalidArgument));
    (options.max_length, options.both_strands) = (Some(usize::MAX), true);
    assert_eq!(window(&automaton, &options), Err(Status::Unsupported));

    options.both_strands = false;
    let (model, mut memory) = (automaton.model(), [0; 4096]);
    let size = Pattern::size(&model, &options);
    let error = Pattern::compile(&model, &options, &mut memory[..size - 1]).unwrap_err();
    assert_eq!(error.needed(), Some(size));
    let pattern = Pattern::compile(&model, &options, &mut memory[..size]).unwrap();
    let error = Stream::new(&pattern, &mut vec![0; pattern.stream_size() - 1]).unwrap_err();
    assert_eq!(error.needed(), Some(pattern.stream_size()));
}

#[test]
fn the_table_keeps_to_its_byte_limit_and_to_the_input_expected() {
    let model = loops(b"ACGT", &[0.4, 0.3, 0.1, 0.1], 0.1).model();
    let mut memory = vec![0; 4 << 20];
    let mut shape = |both_strands, table_bytes, expected_symbols| {
        let mut options = Options::new(1e-5);
        (
            options.both_strands,
            options.table_bytes,
            options.expected_symbols,
        ) = (both_strands, table_bytes, expected_symbols);
        Pattern::compile(&model, &options, &mut memory)
            .map(|p| (p.is_full(), p.table_bytes(), p.table_rows()))
    };
    for both in [false, true] {
        let (full, bytes, rows) = shape(both, 0, 0).unwrap();
        assert!(full && shape(both, bytes, 0).unwrap().0);
        for limit in [bytes - 1, bytes / 4, 2000] {
            let (full, bytes, _) = shape(both, limit, 0).unwrap();
            assert!(
                !full && (limit / 4..=limit).contains(&bytes),
                "{bytes} of {limit}"
            );
        }
        assert!(shape(both, 0, 1000).unwrap().2 < rows / 10);
        assert_eq!(
            shape(both, 100, 0).unwrap_err().status(),
            Status::InvalidArgument
        );
    }
}
