//! Word lists: their probabilities, their minimal automata, and their faults.

mod support;

use std::collections::{BTreeMap, BTreeSet};

use kmps_core::image::{Image, Writer};
use kmps_core::model::list;
use kmps_core::score::Scorer;
use kmps_core::{Model, Status};
use support::{Dice, all_strings, assert_close, dirty_memory, for_seeds};

fn parse(text: &[u8]) -> kmps_core::Result<Model<'static>> {
    list::parse(text, dirty_memory(list::size(text)?))
}

fn probability(model: &Model<'_>, string: &[u8]) -> f64 {
    let codes: Vec<u8> = model.alphabet().encode(string).collect();
    let mut scratch = vec![0; Scorer::size(model)];
    Scorer::new(model, &mut scratch)
        .unwrap()
        .score(&codes)
        .exp()
}

/// The different distributions over endings that the prefixes have, in lowest terms.
fn residuals(counts: &BTreeMap<Vec<u8>, u64>) -> usize {
    fn gcd(a: u64, b: u64) -> u64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    let prefixes = counts
        .keys()
        .flat_map(|s| (0..=s.len()).map(|length| &s[..length]));
    let residual = |prefix: &[u8]| {
        let endings = counts
            .iter()
            .filter_map(|(s, &n)| Some((s.strip_prefix(prefix)?, n)));
        let divisor = endings.clone().fold(0, |divisor, (_, n)| gcd(divisor, n));
        endings
            .map(|(ending, n)| (ending, n / divisor))
            .collect::<Vec<_>>()
    };
    prefixes.map(residual).collect::<BTreeSet<_>>().len()
}

#[test]
fn a_list_gives_each_string_its_share_in_the_fewest_states() {
    for_seeds(200, |dice| {
        let (mut text, mut counts) = (b"ab\n".to_vec(), BTreeMap::from([(b"ab".to_vec(), 1)]));
        // A long stem fills the key by which lines are sorted.
        let (stem, most) = (vec![b'a'; 40 * dice.below(2)], 1 + dice.below(4));
        for _ in 0..dice.below(40) {
            let (length, count) = (dice.below(5), dice.below(most + 1) as u64);
            let string = [&stem[..], &dice.string(b"ab", length)].concat();
            text.extend(&string);
            if count != 1 || string.is_empty() || dice.flip() {
                text.extend(format!("\t{count}").bytes());
            }
            text.extend(["\n", "\r\n", "\n\n"][dice.below(3)].bytes());
            *counts.entry(string).or_insert(0) += count;
        }
        counts.retain(|_, count| *count > 0);
        let (model, total) = (parse(&text).unwrap(), counts.values().sum::<u64>());
        assert!(model.is_deterministic() && !model.loses_mass());
        assert_eq!(model.states(), residuals(&counts));
        for ending in all_strings(b"ab", 5) {
            let string = [stem.clone(), ending].concat();
            let expected = *counts.get(&string).unwrap_or(&0) as f64 / total as f64;
            assert!((probability(&model, &string) - expected).abs() < 1e-12);
        }

        // Opening an image checks every invariant of a model.
        let mut words = vec![0_u64; Writer::new(&model).size() / 8];
        Writer::new(&model)
            .write(bytemuck::cast_slice_mut(&mut words))
            .unwrap();
        assert_eq!(
            Image::open(bytemuck::cast_slice(&words)).unwrap().model(),
            model
        );

        let size = list::size(&text).unwrap();
        match list::parse(&text, dirty_memory(dice.below(size))) {
            Ok(tight) => assert_eq!(tight, model),
            Err(error) => assert_eq!(error.needed(), Some(size)),
        }
    });
}

#[test]
fn less_memory_is_enough_when_strings_share_their_states() {
    let text = all_strings(b"abcd", 6).join(&b'\n');
    let model = list::parse(&text, dirty_memory(list::size(&text).unwrap() / 6)).unwrap();
    assert_eq!(model.states(), 7);
}

#[test]
fn an_image_of_strings_of_one_length_takes_12_bytes_a_state_and_13_an_arc() {
    let dice = &mut Dice::new(1);
    let barcodes: Vec<_> = (0..1000).map(|_| dice.string(b"ACGT", 16)).collect();
    let model = parse(&barcodes.join(&b'\n')).unwrap();
    assert!(Writer::new(&model).size() < 12 * model.states() + 13 * model.arc_count() + 600);
}

#[test]
fn the_usual_spellings_of_a_list_open() {
    for (text, string, share) in [
        ("the 3\nof 1", "the", 0.75),
        ("\u{feff}of the 3\r\nin a 1\r\n", "of the", 0.75),
        ("route 66\t\nto infinity\n", "route 66", 0.5),
        ("New York\nYork\n", "New York", 0.5),
        ("  a \t 0.5 \nb\t1.5e0\n", "a", 0.25),
        ("café\t1\nçà\t2\ncafe\n", "café", 0.25),
        ("# a\n12\n", "12", 0.5),
        ("\t3\na\n", "", 0.75),
    ] {
        let model = parse(text.as_bytes()).unwrap();
        assert_close(probability(&model, string.as_bytes()), share);
    }
}

#[test]
fn a_fault_names_its_line_and_cause() {
    let long = format!("a\n\n{}\n", "x".repeat(list::MAX_STRING_BYTES + 1));
    let many: String = ('\u{100}'..'\u{200}')
        .flat_map(|letter| [letter, '\n'])
        .collect();
    let faults: [(&[u8], _, _, _); 18] = [
        (b"a\t1\nb\tmany\n", Status::Syntax, 2, "expected a count"),
        (b"a\t-1\n", Status::Syntax, 1, "negative"),
        (b"a\tnan\n", Status::Syntax, 1, "expected a count"),
        (b"a\t1e999\n", Status::Syntax, 1, "1e100"),
        (b"a\t1e-999\n", Status::Syntax, 1, "1e-100"),
        (b"a\t1,000\n", Status::Syntax, 1, "comma"),
        (b"a\t1\t2\n", Status::Syntax, 1, "further column"),
        (b"a 1\nb 2\nc x3\n", Status::Syntax, 3, "as on other lines"),
        (b"a\nb\nroute 66\n", Status::Syntax, 3, "part of the string"),
        (
            b"     12 a\n      3 b\n",
            Status::Syntax,
            1,
            "starts with a number",
        ),
        (b"a,12\nb,3\n", Status::Syntax, 1, "comma and a number"),
        (b"a;12\nb;3\n", Status::Syntax, 1, "semicolon"),
        (
            b"word,count\na,12\nb,3\n",
            Status::Syntax,
            1,
            "comma and a number",
        ),
        (b"a\ncaf\xE9\n", Status::Syntax, 2, "UTF-8"),
        (b"\n \n", Status::InvalidModel, 1, "empty"),
        (b"a\t0\n", Status::InvalidModel, 1, "empty"),
        (long.as_bytes(), Status::Limit, 3, "4,096"),
        (many.as_bytes(), Status::Limit, 256, "255"),
    ];
    for (text, status, line, cause) in faults {
        let error = list::parse(text, &mut []).unwrap_err();
        assert_eq!(
            (error.status(), error.line()),
            (status, Some(line)),
            "{error}"
        );
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(list::size(text), Err(error));
    }
    assert!(parse("x".repeat(list::MAX_STRING_BYTES).as_bytes()).is_ok());
}
