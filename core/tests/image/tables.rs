//! Images with scan tables.

use std::ops::ControlFlow;

use kmps_core::image::{Image, Writer};
use kmps_core::model::Model;
use kmps_core::scan::{Cursor, Engine, Match, Options, Pattern, Stream};
use kmps_core::{Result, Status};

use crate::forge::{aligned, bytes_of};
use crate::support::{Automaton, Dice, Kind, dirty_memory, for_seeds};

pub fn compile(model: &Model<'static>, options: &Options) -> Result<Pattern<'static>> {
    let memory = dirty_memory(Pattern::size(model, options) + (1 << 17));
    Pattern::compile(model, options, memory)
}

pub fn matches(pattern: &Pattern<'_>, text: &[u8]) -> Vec<Match> {
    let (mut memory, mut found) = (vec![0xA5; pattern.stream_size()], Vec::new());
    Stream::new(pattern, &mut memory)
        .unwrap()
        .feed(text, |hit| {
            found.push(hit);
            ControlFlow::Continue(())
        });
    found
}

/// A model of DNA, and options for a table in an image of `size` bytes more than the model's.
fn random_job(dice: &mut Dice, size: usize) -> (Model<'static>, Options) {
    let kind = Kind::random(dice);
    let model = Automaton::random(dice, b"ACGT", 4, kind).model();
    let mut options = Options::new(0.002);
    (options.engine, options.both_strands) = (Engine::Table, dice.flip());
    (options.min_length, options.max_length) = (dice.below(3), Some(9));
    options.table_bytes = Writer::table_allowance(&model, Writer::new(&model).size() + size);
    (model, options)
}

#[test]
fn a_stored_table_fits_its_budget_and_finds_the_same_matches() {
    let (mut full, mut partial) = (0, 0);
    for_seeds(200, |dice| {
        let size = 1000 << dice.below(6);
        let (model, mut options) = random_job(dice, size);
        let pattern = compile(&model, &options).unwrap();
        let bytes = bytes_of(&Writer::with_pattern(&model, &pattern).unwrap());
        assert!(bytes.len() <= Writer::new(&model).size() + size);

        let image = Image::open(bytes).unwrap();
        let stored = image.pattern().unwrap().unwrap();
        assert_eq!(
            bytes_of(&Writer::with_pattern(&image.model(), &stored).unwrap()),
            bytes
        );
        let text = dice.string(b"ACGTACGTN", 200);
        options.engine = Engine::Direct;
        let expected = matches(&compile(&model, &options).unwrap(), &text);
        assert_eq!(matches(&stored, &text), expected);
        if pattern.is_full() {
            let table = image.table().unwrap().unwrap();
            let count = table.count(&mut Cursor::default(), &text);
            assert_eq!(count, expected.len() as u64);
            full += 1;
        } else {
            assert_eq!(image.table().unwrap_err().status(), Status::Unsupported);
            partial += 1;
        }
    });
    assert!(full > 20 && partial > 20, "{full} full, {partial} partial");
}

#[test]
fn a_table_is_optional_and_must_be_of_its_model() {
    let (model, options) = random_job(&mut Dice::new(1), 4000);
    let image = Image::open(bytes_of(&Writer::new(&model))).unwrap();
    assert!(matches!(
        (image.pattern(), image.table()),
        (Ok(None), Ok(None))
    ));

    let other = Automaton::random(&mut Dice::new(1), b"ab", 2, Kind::default()).model();
    let refused = Writer::with_pattern(&other, &compile(&model, &options).unwrap());
    assert_eq!(refused.unwrap_err().status(), Status::InvalidArgument);
}

#[test]
fn a_forged_table_is_refused_or_scans_within_the_text() {
    let (mut opened, mut refused) = (0, 0);
    for_seeds(60, |dice| {
        let size = 1000 << dice.below(2);
        let (model, options) = random_job(dice, size);
        let pattern = compile(&model, &options).unwrap();
        let original = bytes_of(&Writer::with_pattern(&model, &pattern).unwrap());
        let (bytes, text) = (aligned(original), dice.string(b"ACGTACGTN", 700));
        for _ in 0..150 {
            crate::mutate(dice, original, bytes, Writer::new(&model).size());
            let Ok(Some(pattern)) = Image::open(bytes).and_then(|image| image.pattern()) else {
                refused += 1;
                continue;
            };
            // A forged window may ask for any amount of memory, which a caller is free to refuse.
            if pattern.stream_size() < 1 << 20 {
                let inside = |hit: &Match| hit.start < hit.end && hit.end <= text.len() as u64;
                assert!(matches(&pattern, &text).iter().all(inside));
                opened += 1;
            }
        }
    });
    assert!(opened > 1000 && refused > 1000, "{opened}, {refused}");
}
