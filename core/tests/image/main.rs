//! Images give back what was written, and refuse everything else.

mod fixtures;
mod forge;
#[path = "../support/mod.rs"]
mod support;
mod tables;

use forge::{Forgery, aligned, bytes_of, seal};
use kmps_core::Status;
use kmps_core::image::{Image, Writer};
use kmps_core::model::{Builder, Model, Plan, Symbols};
use support::{Automaton, Dice, Kind, for_seeds, memory};

const KIND: u32 = 0;
const MAP: u32 = 1;
const CODES: u32 = 2;
const SYMBOL_NAME_ENDS: u32 = 3;
const SYMBOL_NAMES: u32 = 4;
const BY_NAME: u32 = 5;
const INITIAL: u32 = 6;
const FINALS: u32 = 7;
const FIRST_ARC: u32 = 8;
const SYMBOLS: u32 = 9;
const TARGETS: u32 = 10;
const WEIGHTS: u32 = 11;
const CELLS: u32 = 12;
const NEXT: u32 = 13;
const STATE_NAME_ENDS: u32 = 14;
const STATE_NAMES: u32 = 15;

fn random_model(dice: &mut Dice) -> Model<'static> {
    let kind = Kind {
        endless: dice.below(4) == 0,
        ..Kind::random(dice)
    };
    let letters: [&[u8]; 4] = [b"ab", b"ACGT", b"aAu\xFF", b"gcua"];
    let letters = letters[dice.below(4)];
    Automaton::random(dice, letters, 5, kind).model()
}

/// Deterministic, with names and an index: three arcs, on the first two symbols.
fn small_model(symbols: Symbols<'_>) -> Model<'static> {
    let mut plan = Plan::new(symbols, 2, 3);
    plan.name_bytes = 8;
    let mut builder = Builder::new(&plan, memory(plan.size())).unwrap();
    builder.initial(0, 1.0).unwrap();
    builder.arc(0, 0, 0, 0.5).unwrap();
    builder.arc(0, 1, 1, 0.5).unwrap();
    builder.arc(1, 0, 1, 5e-324).unwrap();
    builder.stop(1, 1.0).unwrap();
    builder.name(*b"open").unwrap();
    builder.name(*b"shut").unwrap();
    builder.finish().unwrap()
}

fn small_image(symbols: Symbols<'_>) -> &'static mut [u8] {
    bytes_of(&Writer::new(&small_model(symbols)))
}

fn status(bytes: &[u8]) -> Option<Status> {
    Image::open(bytes).err().map(|error| error.status())
}

#[test]
fn a_model_comes_back_as_it_was_in_the_documented_format() {
    for_seeds(500, |dice| {
        let model = random_model(dice);
        let bytes = bytes_of(&Writer::new(&model));
        assert_eq!(Image::open(bytes).unwrap().model(), model);
        assert_eq!(Forgery::of(bytes).bytes(), bytes);
    });
}

#[test]
fn every_kind_of_alphabet_comes_back() {
    let all_bytes: Vec<u8> = (1..=255).collect();
    // So many that some take the codes of ASCII letters.
    let many: String = ('\u{400}'..).take(252).chain("Az?".chars()).collect();
    for symbols in [
        Symbols::Bytes(&all_bytes),
        Symbols::Bytes(b"ACGt"),
        Symbols::Bytes(b"ACGTU"),
        Symbols::Characters("aß€𝄞 "),
        Symbols::Characters("ACGé"),
        Symbols::Characters(&many),
        Symbols::Tokens("open a A */ süß"),
    ] {
        let opened = Image::open(small_image(symbols)).unwrap();
        assert_eq!(opened.model(), small_model(symbols));
    }
}

#[test]
fn a_short_output_is_left_alone() {
    let image = Writer::new(&small_model(Symbols::Bytes(b"ab")));
    let output = memory(image.size() - 1);
    assert_eq!(
        image.write(output).unwrap_err().needed(),
        Some(image.size())
    );
    assert!(output.iter().all(|&byte| byte == 0));
}

#[test]
fn any_flipped_bit_or_missing_tail_is_refused() {
    let bytes = small_image(Symbols::Bytes(b"ab"));
    for bit in 0..bytes.len() * 8 {
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(status(bytes), Some(Status::InvalidImage), "bit {bit}");
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(status(&bytes[..bit / 8]), Some(Status::InvalidImage));
    }
}

#[test]
fn an_image_must_be_aligned_and_may_be_followed_by_anything() {
    let bytes = small_image(Symbols::Bytes(b"ab"));
    let padded = aligned(&[&[0; 4], &*bytes].concat());
    assert_eq!(status(&padded[4..]), Some(Status::Misaligned));
    assert_eq!(status(aligned(&[&*bytes, &[0xFF; 99]].concat())), None);
}

#[test]
fn an_unknown_section_is_skipped_only_if_it_says_it_may_be() {
    let mut forgery = Forgery::of(small_image(Symbols::Bytes(b"ab")));
    forgery.section(0x8000_0001).extend(b"later");
    assert_eq!(status(forgery.bytes()), None);
    forgery.section(1000).extend(b"later");
    assert_eq!(status(forgery.bytes()), Some(Status::InvalidImage));
}

type Fault = (&'static str, fn(&mut Forgery));

fn assert_refused(image: &[u8], faults: &[Fault]) {
    assert_eq!(status(Forgery::of(image).bytes()), None);
    for (name, fault) in faults {
        let mut forgery = Forgery::of(image);
        fault(&mut forgery);
        let found = status(forgery.bytes());
        assert_eq!(found, Some(Status::InvalidImage), "{name}");
    }
}

#[test]
fn a_forged_model_is_refused() {
    let faults: &[Fault] = &[
        ("later version", |f| f.version = 2),
        ("sections out of order", |f| f.sections.swap(1, 2)),
        ("section twice", |f| {
            f.sections.insert(0, f.sections[0].clone())
        }),
        ("unknown spelling", |f| f.set(KIND, 0, 3_u8)),
        ("endless with final weights", |f| f.set(KIND, 1, 1_u8)),
        ("no initial weight", |f| {
            f.set(KIND, 2, 1_u8);
            f.set(INITIAL, 0, 0.0);
        }),
        ("initial weights over 1", |f| f.set(INITIAL, 1, 2e-6)),
        ("initial weight lost", |f| f.set(INITIAL, 0, 0.9)),
        ("arc weight lost", |f| f.set(WEIGHTS, 0, 0.4)),
        ("negative weight", |f| f.set(FINALS, 0, -1e-300)),
        ("row over 1", |f| f.set(WEIGHTS, 2, 2e-6)),
        ("zero weight", |f| f.set(WEIGHTS, 2, 0.0)),
        ("NaN", |f| f.set(WEIGHTS, 2, f64::NAN)),
        ("infinity", |f| f.set(FINALS, 1, f64::INFINITY)),
        ("first arc not 0", |f| f.set(FIRST_ARC, 0, 1_u32)),
        ("row past the end", |f| f.set(FIRST_ARC, 1, 4_u32)),
        ("index off by one", |f| f.set(CELLS, 1, 2_u32)),
        ("index ends early", |f| f.set(CELLS, 4, 2_u32)),
        ("wrong next state", |f| f.set(NEXT, 0, 1_u32)),
        ("next without an arc", |f| f.set(NEXT, 3, 0_u32)),
        ("next without cells", |f| f.section(CELLS).clear()),
        ("cells without next", |f| f.section(NEXT).clear()),
        ("names go back", |f| f.set(STATE_NAME_ENDS, 0, 9_u32)),
        ("name too long", |f| {
            f.set(STATE_NAME_ENDS, 1, 5000_u32);
            f.section(STATE_NAMES).resize(5000, b'x');
        }),
    ];
    let image = small_image(Symbols::Bytes(b"ab"));
    assert_refused(image, faults);

    // With no index to disagree, these faults must be found in the arcs themselves.
    let mut plain = Forgery::of(image);
    plain.sections.retain(|s| ![CELLS, NEXT].contains(&s.0));
    let faults: &[Fault] = &[
        ("no such target", |f| f.set(TARGETS, 2, 2_u32)),
        ("no such symbol", |f| f.set(SYMBOLS, 2, 2_u8)),
        ("arcs out of order", |f| f.section(SYMBOLS).swap(0, 1)),
        ("arc twice", |f| {
            f.set(SYMBOLS, 1, 0_u8);
            f.set(TARGETS, 1, 0_u32);
        }),
    ];
    assert_refused(plain.bytes(), faults);
}

#[test]
fn a_forged_alphabet_is_refused() {
    let faults: &[Fault] = &[
        ("no such symbol", |f| f.set(MAP, b'x'.into(), 4_u8)),
        ("stray alias", |f| f.set(MAP, b'x'.into(), 0_u8)),
        ("no other case", |f| f.set(MAP, b'a'.into(), 255_u8)),
        ("no U", |f| f.set(MAP, b'U'.into(), 255_u8)),
        ("alias of another", |f| f.set(MAP, b'a'.into(), 1_u8)),
        ("codes swapped", |f| f.section(CODES).swap(0, 1)),
        ("name is not code", |f| f.set(SYMBOL_NAMES, 3, b'Z')),
        ("empty name", |f| f.set(SYMBOL_NAME_ENDS, 0, 0_u32)),
        ("not by name", |f| f.section(BY_NAME).swap(0, 1)),
        ("sorted stranger", |f| f.set(BY_NAME, 0, 4_u8)),
    ];
    assert_refused(small_image(Symbols::Bytes(b"ACGT")), faults);
    let faults: &[Fault] = &[
        ("blank in a token", |f| f.set(SYMBOL_NAMES, 1, b' ')),
        ("not UTF-8", |f| f.set(SYMBOL_NAMES, 1, 0xFF_u8)),
        ("tokens as characters", |f| f.set(KIND, 0, 1_u8)),
    ];
    assert_refused(small_image(Symbols::Tokens("go stop")), faults);
}

#[test]
fn a_section_of_the_wrong_length_is_refused() {
    let whole = Forgery::of(small_image(Symbols::Bytes(b"ab")));
    for (tag, contents) in &whole.sections {
        for change in [-8, -4, -1, 1, 4, 8] {
            let mut forgery = whole.clone();
            let length = contents.len().saturating_add_signed(change);
            forgery.section(*tag).resize(length, 0);
            let found = status(forgery.bytes());
            assert_eq!(found, Some(Status::InvalidImage), "{tag} by {change}");
        }
    }
}

/// What the builder makes of the same weights. It is the judge of what a model may be.
fn rebuilt(model: &Model<'_>) -> Model<'static> {
    let symbols = Symbols::Of(model.alphabet());
    let mut plan = Plan::new(symbols, model.states(), model.arc_count());
    plan.endless = model.is_endless();
    let mut builder = Builder::new(&plan, memory(plan.size())).unwrap();
    for state in 0..model.states() {
        builder.initial(state, model.initial_weight(state)).unwrap();
        builder.stop(state, model.final_weight(state)).unwrap();
        for arc in model.arcs(state) {
            let added = builder.arc(state, arc.symbol, arc.target, arc.weight);
            added.unwrap();
        }
    }
    builder.finish().unwrap()
}

/// Changes a byte or two from `start` on, and makes the checksum right.
fn mutate(dice: &mut Dice, original: &[u8], bytes: &mut [u8], start: usize) {
    bytes.copy_from_slice(original);
    for _ in 0..1 + dice.below(2) {
        let at = start + dice.below(bytes.len() - start);
        bytes[at] = [0, 1, 2, 255, bytes[at] ^ 1 << dice.below(8)][dice.below(5)];
    }
    seal(bytes);
}

#[test]
fn a_forgery_that_opens_is_a_model_that_the_builder_would_make() {
    let mut opened = 0;
    for_seeds(60, |dice| {
        let original = bytes_of(&Writer::new(&random_model(dice)));
        let bytes = aligned(original);
        for _ in 0..100 {
            mutate(dice, original, bytes, 24);
            let Ok(image) = Image::open(bytes) else {
                continue;
            };
            opened += usize::from(bytes != original);
            let [found, expected] = [image.model(), rebuilt(&image.model())].map(|model| {
                let mut parts = Forgery::of(bytes_of(&Writer::new(&model)));
                // The index may be left out, and lost mass is only partly checked.
                parts.sections.retain(|s| ![CELLS, NEXT].contains(&s.0));
                parts.set(KIND, 2, 0_u8);
                parts
            });
            assert_eq!(found, expected);
        }
    });
    assert!(opened > 100, "only {opened} forgeries opened");
}
