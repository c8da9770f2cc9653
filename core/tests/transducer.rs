//! Translation against the sum over all of a transducer's paths.

mod combine_support;
mod support;

use std::collections::BTreeMap;

use combine_support::{assert_near, run};
use kmps_core::model::pfa;
use kmps_core::transducer::{self, Options, Transducer};
use kmps_core::{Proof, Result, Status};
use support::{Dice, assert_close, dirty_memory, for_seeds, memory};

fn parse_with(text: &str, options: &pfa::Options) -> Result<Transducer<'static>> {
    run(Transducer::size(text.as_bytes())?, |memory| {
        Transducer::parse(text.as_bytes(), options, memory)
    })
}

fn parse(text: &str) -> Result<Transducer<'static>> {
    parse_with(text, &Default::default())
}

fn translate(machine: &Transducer<'_>, input: &[u8], top: usize) -> Vec<(String, f64)> {
    let mut options = Options::default();
    options.top = top;
    let spare = (1 << 14) + 20_000 * input.len();
    let mut memory = vec![0xA5; transducer::translate_size(machine, input.len(), &options) + spare];
    let found = transducer::translate(machine, input, &options, &mut memory).unwrap();
    assert_eq!(found.proof(), Proof::Exact);
    let text =
        |codes| String::from_utf8(machine.output_alphabet().decode(codes).collect()).unwrap();
    found
        .iter()
        .map(|found| (text(found.string), found.log_probability))
        .collect()
}

/// State 0 is initial. An arc is from, input, output, to and weight.
struct Plain {
    finals: Vec<f64>,
    arcs: Vec<(usize, Option<u8>, String, usize, f64)>,
}

impl Plain {
    /// Arcs that read nothing either lead to a later state, or are too light to matter for long.
    fn random(dice: &mut Dice) -> Self {
        let states = 1 + dice.below(3);
        let mut plain = Plain {
            finals: Vec::new(),
            arcs: Vec::new(),
        };
        for from in 0..states {
            plain.finals.push(dice.below(3) as f64 / 10.0);
            for _ in 0..2 + dice.below(5) {
                let input = [Some(b'a'), Some(b'a'), Some(b'b'), None][dice.below(4)];
                let (to, length) = (dice.below(states), dice.below(3));
                let output = String::from_utf8(dice.string(b"xy", length)).unwrap();
                let scale = if input.is_none() && to <= from {
                    1e-3
                } else {
                    0.125
                };
                plain
                    .arcs
                    .push((from, input, output, to, scale * (0.5 + dice.unit() / 2.0)));
            }
        }
        plain
    }

    fn text(&self) -> String {
        let mut text = String::from("alphabet a b\noutput alphabet y x\ninitial 0 1\n");
        for (from, input, output, to, weight) in &self.arcs {
            let input = input.map_or("<eps>".into(), |letter| char::from(letter).to_string());
            let output: String = output.chars().flat_map(|letter| [' ', letter]).collect();
            text += &format!("arc {from} {input} {to} {weight}{output}\n");
        }
        let finals = self.finals.iter().enumerate();
        text + &finals
            .map(|(state, stop)| format!("final {state} {stop}\n"))
            .collect::<String>()
    }

    /// The joint probability of each output with `input`, leaving out paths under 1e-18.
    fn outputs(&self, input: &[u8]) -> BTreeMap<String, f64> {
        let mut sums = BTreeMap::new();
        let mut paths = vec![(0, input, String::new(), 1.0)];
        while let Some((state, rest, written, weight)) = paths.pop() {
            if rest.is_empty() && self.finals[state] > 0.0 {
                *sums.entry(written.clone()).or_default() += weight * self.finals[state];
            }
            for (_, read, output, to, factor) in self.arcs.iter().filter(|arc| arc.0 == state) {
                let rest = read.map_or(Some(rest), |letter| rest.strip_prefix(&[letter]));
                if let Some(rest) = rest.filter(|_| weight * factor > 1e-18) {
                    paths.push((*to, rest, written.clone() + output, weight * factor));
                }
            }
        }
        sums
    }
}

#[test]
fn the_best_translations_are_those_of_the_sum_over_paths() {
    let mut ambiguous = 0;
    for_seeds(300, |dice| {
        let (plain, length) = (Plain::random(dice), dice.below(4));
        let input = dice.string(b"aab", length);
        let outputs = plain.outputs(&input);
        let total: f64 = outputs.values().sum();
        let mut best: Vec<f64> = outputs.values().map(|joint| joint / total).collect();
        best.sort_by(|a, b| b.total_cmp(a));
        best.truncate(3);
        ambiguous += usize::from(best.len() == 3);

        let found = translate(&parse(&plain.text()).unwrap(), &input, 3);
        assert_eq!(found.len(), best.len());
        for ((string, logp), expected) in found.iter().zip(best) {
            assert_near(logp.exp(), expected, 1e-7);
            assert_near(logp.exp(), outputs[string] / total, 1e-7);
        }
    });
    assert!(ambiguous > 100);
}

const PHRASES: &str = "tokens the cat\nOutput Tokens le la chat minou\ninitial s 1\nfinal s 0.25
    arc s the s 0.2 la
    arc s the s 0.15 le
    arc s the t 0.15 <eps>
    arc t <eps> s 1 le
    arc s cat s 0.25 chat";

#[test]
fn the_best_translation_is_not_the_best_path() {
    let machine = parse(PHRASES).unwrap();
    let input: Vec<u8> = machine.input_alphabet().encode(b"the cat").collect();
    let found = translate(&machine, &input, 5);
    assert_eq!(
        found.iter().map(|found| &found.0).collect::<Vec<_>>(),
        ["le chat", "la chat"]
    );
    assert_close(found[0].1, 0.6f64.ln());
    assert_eq!(translate(&machine, &[0, 200], 1), []);
}

#[test]
fn long_inputs_do_not_underflow() {
    let found = translate(&parse(PHRASES).unwrap(), &[0; 3000], 1);
    assert_eq!(found[0].0, ["le"; 3000].join(" "));
    assert_close(found[0].1, 3000.0 * 0.6f64.ln());
}

#[test]
fn a_long_run_of_deletions_keeps_its_weight() {
    // The one translation has 151 alignments. Each deletes 150 symbols, which weighs 1e-450.
    let text = "alphabet a\noutput alphabet x\ninitial s 1\narc s a s 0.001\narc s a t 0.5 x\n\
                arc t a t 0.001\nfinal t 0.5";
    let found = translate(&parse(text).unwrap(), &[b'a'; 151], 2);
    assert_eq!((found.len(), &*found[0].0), (1, "x"));
    assert_close(found[0].1, 0.0);
}

#[test]
fn a_noisy_channel_gives_back_a_long_input() {
    let mut text =
        String::from("alphabet a b c\noutput alphabet a b c\ninitial s 1\nfinal s 0.01\n");
    for read in ["a", "b", "c", "<eps>"] {
        for written in ["a", "b", "c", "<eps>"] {
            let weight = if read == written && read != "<eps>" {
                0.3
            } else {
                0.002
            };
            text += &format!("arc s {read} s {weight} {written}\n");
        }
    }
    let input = Dice::new(1).string(b"abc", 200);
    assert_eq!(
        translate(&parse(&text).unwrap(), &input, 1)[0].0.as_bytes(),
        input
    );
}

#[test]
fn a_short_buffer_is_told_a_size_that_works() {
    let (machine, options) = (parse(PHRASES).unwrap(), Options::default());
    let size = transducer::translate_size(&machine, 3, &options);
    for short in (0..size).step_by(size / 40) {
        if let Err(error) =
            transducer::translate(&machine, &[0, 1, 0], &options, dirty_memory(short))
        {
            let needed = error.needed().unwrap();
            assert!(short < needed && needed <= size);
            let found = transducer::translate(&machine, &[0, 1, 0], &options, dirty_memory(needed));
            assert_eq!(found.unwrap().get(0).unwrap().string, [0, 2, 0]);
        }
    }
    let mut options = options;
    options.threshold = f64::NAN;
    let refusal = transducer::translate(&machine, &[], &options, memory(size)).unwrap_err();
    assert_eq!(refusal.status(), Status::InvalidArgument);
}

#[test]
fn faults_name_their_line() {
    let head = "alphabet a\noutput alphabet x\ninitial s 1\n";
    for (rest, status) in [
        ("arc s a s 0.5 z", Status::Syntax),
        ("arc s a s 0.5 xx", Status::Syntax),
        ("arc s x s 0.5 x", Status::Syntax),
        ("arc s a x s 0.5", Status::Syntax),
        ("arc s a s", Status::Syntax),
        ("output alphabet y", Status::Syntax),
        ("output", Status::Syntax),
        ("endless", Status::Syntax),
        ("arc s a s 0.6 x\nfinal s 0.6", Status::InvalidModel),
    ] {
        let error = parse(&format!("{head}{rest}")).unwrap_err();
        assert_eq!(
            (error.status(), error.line()),
            (status, Some(3 + rest.lines().count() as u32)),
            "{rest}"
        );
    }
    assert_eq!(
        parse("alphabet a\ninitial s 1").unwrap_err().status(),
        Status::Syntax
    );
    assert_eq!(
        parse("alphabet a\noutput alphabet x").unwrap_err().status(),
        Status::InvalidModel
    );

    let mut options = pfa::Options::default();
    options.normalize = true;
    let counts = parse_with(
        &format!("{head}arc s a s 3 x x\narc s a s 1\nfinal s 4"),
        &options,
    )
    .unwrap();
    assert_close(translate(&counts, b"a", 1)[0].1, 0.75f64.ln());
}
