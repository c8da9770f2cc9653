//! Calls are those of the definition, and fitting finds the rates that reads were made with.

use kmps_core::find::{Call, Channel, Demultiplexer, DemuxOptions, Ends, Fitter, Pattern, Verdict};

use super::*;
use crate::support::dirty_memory;

fn demux_options(window: usize, ends: Ends) -> DemuxOptions {
    let mut options = DemuxOptions::default();
    (options.window, options.ends) = (window, ends);
    options
}

fn calls(demultiplexer: &Demultiplexer<'_>, reads: Reads<'_>, scratch: usize) -> Vec<Call> {
    let mut calls = Vec::new();
    let keep = |read, call| {
        assert_eq!(read, calls.len());
        calls.push(call);
    };
    demultiplexer
        .call(reads, &mut vec![0xA5; scratch], keep)
        .unwrap();
    calls
}

/// The first pattern with `N` between the letters that all share at their starts and ends.
fn unlisted(all: &[Definition]) -> Option<Definition> {
    let sequence = |one: &Definition| match one {
        Definition::Sequence(bases, errors) => Some((bases.clone(), errors.clone())),
        _ => None,
    };
    let all: Vec<_> = all.iter().map(sequence).collect::<Option<_>>()?;
    let (mut bases, errors) = all[0].clone();
    let is_kit = all.len() > 1
        && all
            .iter()
            .all(|one| one.1.iter().all(|&rates| rates == Errors::NANOPORE));
    let first = (0..)
        .take_while(|&at| is_kit && all.iter().all(|one| one.0[at] == bases[at]))
        .count();
    let last = (1..)
        .take_while(|&back| {
            is_kit
                && all
                    .iter()
                    .all(|one| one.0[one.0.len() - back] == bases[bases.len() - back])
        })
        .count();
    let length = bases.len();
    bases[first..length - last].fill(b'N');
    (first + last > 0).then_some(Definition::Sequence(bases, errors))
}

#[test]
fn calls_equal_brute_force_in_lanes_alone_and_in_channels() {
    let mut seen = [0; 4];
    for_seeds(40, |dice| {
        let mut all = if dice.flip() {
            random_definitions(dice)
        } else {
            kit(dice, 4, [6, 9, 14], Errors::NANOPORE)
        };
        let mut settings: Vec<Setting> = (0..12)
            .map(|copies| random_setting(dice, &all, copies % 3))
            .collect();
        if all.len() == 4 {
            all.pop();
        }
        let (first, window) = (settings[1].clone(), 10 + dice.below(40));
        for setting in &mut settings {
            // `N` in a pattern has odds of 1 only against a uniform background.
            (setting.background, setting.partial) = (
                if unlisted(&all).is_some() {
                    [0.25; 4]
                } else {
                    first.background
                },
                first.partial,
            );
            setting.scores = first
                .scores
                .is_some()
                .then(|| dice.string(&[3, 12, 30], setting.text.len()));
        }
        let Ok(set) = settings[0].compile(&all, false) else {
            return;
        };
        let mut options = demux_options(window, Ends::Start);
        (options.qualities, options.portable) = (first.scores.is_some(), dice.below(4) == 0);
        let demultiplexer = match Demultiplexer::new_small(&set, &options) {
            Ok(small) if dice.flip() => small,
            _ => Demultiplexer::new(&set, &options).unwrap(),
        };
        let text: Vec<u8> = settings.iter().flat_map(|one| one.text.clone()).collect();
        let scores: Option<Vec<Vec<u8>>> = settings.iter().map(|one| one.scores.clone()).collect();
        let scores = scores.map(|all| all.concat());
        let ends: Vec<usize> = (1..=12)
            .map(|count| settings[..count].iter().map(|one| one.text.len()).sum())
            .collect();
        let together = scores
            .as_deref()
            .into_iter()
            .fold(Reads::many(&text, &ends), Reads::with_qualities);

        for (setting, call) in settings.iter().zip(calls(
            &demultiplexer,
            together,
            demultiplexer.recommended_size(),
        )) {
            let mean = |one: &Definition| {
                // A read that just fills the window is not known to end there.
                let mut seen = setting.clone();
                if seen.text.len() == window {
                    seen.text.push(b'A');
                    seen.scores.iter_mut().for_each(|scores| scores.push(30));
                }
                seen.odds(one, false)
                    .iter()
                    .take(window + 1)
                    .flatten()
                    .sum::<f64>()
                    / window.min(setting.text.len()).max(1) as f64
            };
            let odds: Vec<f64> = all.iter().map(mean).collect();
            let (listed, other) = (
                odds.iter().sum::<f64>(),
                unlisted(&all).map_or(0.0, |one| 0.01 * all.len() as f64 * mean(&one)),
            );
            let (best, confidence) = (
                odds[call.pattern],
                odds[call.pattern] / (listed + other + 1.0),
            );
            assert!(odds.iter().all(|&rival| rival <= best * 1.001 + 1e-6));
            assert!(
                best < 0.01 || (f64::from(call.bits) - best.log2()).abs() < 0.01,
                "{call:?}: {best}"
            );
            assert!(
                (f64::from(call.confidence) - confidence).abs() < 1e-4,
                "{call:?}: {confidence}"
            );
            let verdict = match () {
                () if confidence >= 0.99 => Verdict::Called,
                () if listed.max(other) <= 1.0 => Verdict::NoBarcode,
                () if other > listed => Verdict::Unlisted,
                () => Verdict::Ambiguous,
            };
            assert_eq!(call.verdict, verdict);
            seen[verdict as usize] += 1;

            let mut channel =
                Channel::new(&demultiplexer, dirty_memory(demultiplexer.channel_size())).unwrap();
            for start in (0..setting.text.len()).step_by(7) {
                let chunk = start..setting.text.len().min(start + 7);
                let scores = setting.scores.as_ref().map(|scores| &scores[chunk.clone()]);
                assert_eq!(
                    channel.feed(reads(&setting.text[chunk.clone()], scores)),
                    Ok(chunk.end >= window)
                );
            }
            let alone = channel
                .call(&mut vec![0xA5; demultiplexer.scratch_size()])
                .unwrap();
            // A channel cannot know that a read goes on past its window.
            if setting.partial != Partial::Ends {
                assert!(
                    alone.verdict == verdict && (alone.confidence - call.confidence).abs() < 1e-4,
                    "{alone:?}"
                );
            }
        }
    });
    assert!(seen.iter().all(|&reads| reads > 3), "{seen:?}");
}

#[test]
fn the_two_ends_agree_or_conflict_and_are_trimmed() {
    let dice = &mut Dice::new(3);
    let all = kit(dice, 2, [8, 24, 8], Errors::NANOPORE);
    let set = Setting::of(b"").compile(&all, false).unwrap();
    let [none, zero, one] = [
        dice.string(b"ACGT", 40),
        all[0].consensus(),
        all[1].consensus(),
    ];
    let (called, absent, conflict) = (Verdict::Called, Verdict::NoBarcode, Verdict::Conflict);
    for (head, tail, expected) in [
        (&one, &one, [called, called, called]),
        (&one, &none, [called, called, absent]),
        (&none, &one, [absent, called, absent]),
        (&one, &zero, [called, conflict, conflict]),
    ] {
        let read = [
            b"TTGAC",
            &head[..],
            &dice.string(b"ACGT", 300),
            &reverse_complement(tail),
            b"GA",
        ]
        .concat();
        for (ends, verdict) in [Ends::Start, Ends::Either, Ends::Both]
            .into_iter()
            .zip(expected)
        {
            let demultiplexer = Demultiplexer::new(&set, &demux_options(60, ends)).unwrap();
            let mut scratch = vec![0xA5; demultiplexer.scratch_size()];
            let call = calls(&demultiplexer, Reads::one(&read), scratch.len())[0];
            assert_eq!(
                (call.verdict, call.barcode()),
                (verdict, (verdict == called).then_some(1))
            );
            let start = if verdict == called && *head == one {
                5 + one.len()
            } else {
                0
            };
            let cut = if verdict == called && *tail == one && ends != Ends::Start {
                2 + one.len()
            } else {
                0
            };
            assert_eq!(
                demultiplexer.trim(Reads::one(&read), &call, &mut scratch),
                Ok(start..read.len() - cut)
            );

            let mut channel =
                Channel::new(&demultiplexer, dirty_memory(demultiplexer.channel_size())).unwrap();
            read.chunks(1 + dice.below(130))
                .for_each(|chunk| assert!(channel.feed(Reads::one(chunk)).is_ok()));
            assert_eq!(channel.call(&mut scratch), Ok(call));
        }
    }
}

#[test]
fn fitting_recovers_the_rates_of_a_noisy_column_and_keeps_the_flanks_shared() {
    let dice = &mut Dice::new(5);
    let usual = Errors {
        substitution: 0.02,
        insertion: 0.02,
        deletion: 0.02,
    };
    let truth = |column| match column {
        3 => Errors {
            substitution: 0.4,
            ..usual
        },
        9 => Errors {
            deletion: 0.35,
            ..usual
        },
        18 => Errors {
            insertion: 0.3,
            ..usual
        },
        _ => usual,
    };
    let letters = [
        &b"GCTAGCATGACTGACGTCATGCAC"[..],
        b"GCTAGCGATCTAGCTAGCATGCAC",
    ];
    let mut all =
        letters.map(|bases| Definition::Sequence(bases.to_vec(), vec![Errors::NANOPORE; 24]));
    let reads: Vec<Vec<u8>> = (0..800)
        .map(|read| {
            [
                dice.string(b"ACGT", 4),
                noisy(dice, letters[read % 2], truth),
                dice.string(b"ACGTN", 4),
            ]
            .concat()
        })
        .collect();
    let mut rates = [[Errors::NANOPORE; 24]; 2];
    for _ in 0..6 {
        let set = Setting::of(b"").compile(&all, false).unwrap();
        let mut fitter = Fitter::new(&set, dirty_memory(Fitter::size(&set))).unwrap();
        let mut scratch = vec![0xA5; fitter.scratch_size(60)];
        for (index, read) in reads.iter().enumerate() {
            let text = if index % 3 == 0 {
                reverse_complement(read)
            } else {
                read.clone()
            };
            fitter
                .add(index % 2, Reads::one(&text), index % 3 == 0, &mut scratch)
                .unwrap();
        }
        for pattern in 0..2 {
            rates[pattern].fill(Errors::NANOPORE);
            fitter
                .estimate(pattern, letters[pattern], &mut rates[pattern], &mut [])
                .unwrap();
            all[pattern] = Definition::Sequence(letters[pattern].to_vec(), rates[pattern].to_vec());
        }
    }
    assert_eq!(
        (&rates[0][..6], &rates[0][17..]),
        (&rates[1][..6], &rates[1][17..])
    );
    for (column, found) in rates.iter().flat_map(|all| all.iter().enumerate().skip(1)) {
        let [found, expected]: [[f64; 3]; 2] = [*found, truth(column)].map(bytemuck::cast);
        assert!(
            found
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() < 0.08),
            "{column}: {found:?}"
        );
    }
}

#[test]
fn substitutes_are_learned_and_then_weigh_a_misreading() {
    let (bases, errors) = (
        b"GATTACA",
        Errors {
            substitution: 0.3,
            ..Errors::default()
        },
    );
    let compile = |substitutes| {
        let (patterns, options) = (
            [Pattern::sequence(b"", bases, errors).with_substitutes(substitutes)],
            Default::default(),
        );
        PatternSet::compile(
            patterns,
            &options,
            dirty_memory(PatternSet::size(patterns, &options).unwrap()),
        )
        .unwrap()
    };
    let set = compile(&[]);
    let mut fitter = Fitter::new(&set, dirty_memory(Fitter::size(&set))).unwrap();
    for read in [b"GGTTACA", b"GGTTACA", b"GGTTACA", b"GCTTACA", b"GATTACA"] {
        fitter
            .add(
                0,
                Reads::one(read),
                false,
                dirty_memory(fitter.scratch_size(7)),
            )
            .unwrap();
    }
    let mut substitutes = [[0.0; 4]; 7];
    fitter
        .estimate(0, bases, &mut [errors; 7], &mut substitutes)
        .unwrap();
    assert_eq!(
        substitutes[1].map(|weight| (8.0 * weight).round()),
        [1.0, 2.0, 4.0, 1.0]
    );
    // G has 4 of the 7 shares of the bases other than A.
    let odds = (4.0f32 * 0.7).powi(6) * 4.0 * 0.3 * 4.0 / 7.0;
    assert!(
        (find(&compile(&substitutes), &at_bits(5.0), b"GGTTACA")[0].bits - odds.log2()).abs()
            < 1e-3
    );
}

#[test]
fn the_small_demultiplexer_takes_usual_kits_and_refuses_the_rest() {
    let dice = &mut Dice::new(1);
    let status = |all: &[Definition]| {
        let set = Setting::of(b"").compile(all, false).unwrap();
        let made = Demultiplexer::new_small(&set, &DemuxOptions::default());
        made.err().map(|error| error.status())
    };
    for shape in [[0, 24, 0], [16, 24, 50], [8, 24, 60], [30, 24, 40]] {
        assert_eq!(status(&kit(dice, 12, shape, Errors::NANOPORE)), None);
    }
    let refused = Some(kmps_core::Status::Unsupported);
    assert_eq!(
        status(&kit(dice, 2, [0, 400, 0], Errors::NANOPORE)),
        refused
    );
    assert_eq!(status(&[Definition::random(dice, 20, 1)]), refused);
}

/// Such a kit's odds span more than `f32`, and so its columns are scaled.
#[test]
fn a_kit_with_long_flanks_equals_brute_force() {
    for_seeds(3, |dice| {
        let mut all = kit(dice, 3, [16, 24, 55], Errors::NANOPORE);
        let copies: Vec<Vec<u8>> = all.iter().map(Definition::consensus).collect();
        all.pop();
        let set = Setting::of(b"").compile(&all, false).unwrap();
        let demultiplexer =
            Demultiplexer::new_small(&set, &demux_options(150, Ends::Start)).unwrap();
        // Whole, noisy, with the second flank or the first cut off, and unlisted.
        let texts = [
            copies[0].clone(),
            noisy(dice, &copies[1], |_| Errors::NANOPORE),
            copies[0][..65].to_vec(),
            copies[1][12..].to_vec(),
            copies[2].clone(),
        ];
        let ends: Vec<usize> = (1..=texts.len())
            .map(|count| texts[..count].concat().len())
            .collect();
        for scratch in [
            demultiplexer.scratch_size(),
            demultiplexer.recommended_size(),
        ] {
            let found = calls(&demultiplexer, Reads::many(&texts.concat(), &ends), scratch);
            assert_eq!(found[4].verdict, Verdict::Unlisted);
            for (text, call) in texts.iter().zip(found) {
                let odds = Setting::of(text).odds(&all[call.pattern], false);
                let bits = (odds.iter().flatten().sum::<f64>() / text.len() as f64).log2();
                assert!(
                    (f64::from(call.bits) - bits).abs() < 0.01,
                    "{call:?}: {bits}"
                );
            }
        }
    });
}
