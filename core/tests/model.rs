//! Building models from arcs and from text.

mod support;

use kmps_core::model::{Alphabet, Builder, Plan, Spelling, Symbols, pfa};
use kmps_core::score::Scorer;
use kmps_core::{Error, Model, Status};
use support::*;

fn try_parse(text: impl AsRef<[u8]>) -> Result<Model<'static>, Error> {
    let text = text.as_ref();
    pfa::parse(
        text,
        &pfa::Options::default(),
        dirty_memory(pfa::size(text)?),
    )
}

fn score(model: &Model<'_>, text: &[u8]) -> f64 {
    Scorer::new(model, &mut vec![0; Scorer::size(model)])
        .unwrap()
        .score(text)
}

fn text_of(model: &Model<'_>) -> String {
    let mut text = String::new();
    pfa::write(model, &mut text).unwrap();
    text
}

fn any_automaton(dice: &mut Dice) -> Automaton {
    let kind = Kind {
        epsilon: dice.flip(),
        endless: dice.below(4) == 0,
        ..Kind::random(dice)
    };
    Automaton::random(dice, b"ab", 7, kind)
}

const EXAMPLE: &str = "# two ways to say \"a\"\nalphabet a b  # characters\ninitial s 1\narc s a t 1/8\n\
    arc s a u 0.5\narc s <eps> t 0.375\narc t b u 0.8\nfinal t 0.2\nfinal u 1\n";

#[test]
fn removing_epsilon_arcs_keeps_every_probability() {
    for_seeds(400, |dice| {
        let automaton = any_automaton(dice);
        let model = automaton.model();
        for text in all_strings(b"ab", 3) {
            assert_close(score(&model, &text), automaton.probability(&text).ln());
        }
    });
}

#[test]
fn determinism_and_lost_mass_are_detected() {
    for_seeds(400, |dice| {
        let kind = Kind::random(dice);
        let automaton = Automaton::random(dice, b"ab", 4, kind);
        let (model, arcs) = (automaton.model(), &automaton.arcs);
        let forks = arcs
            .iter()
            .any(|a| arcs.iter().any(|b| (a.0, a.1) == (b.0, b.1) && a.2 != b.2));
        let starts = automaton
            .initial
            .iter()
            .filter(|&&weight| weight > 0.0)
            .count();
        assert_eq!(model.is_deterministic(), !forks && starts == 1);

        let mut mass = automaton.finals.clone();
        for _ in 0..20_000 {
            let mut next = automaton.finals.clone();
            arcs.iter()
                .for_each(|arc| next[arc.0] += arc.3 * mass[arc.2]);
            if std::mem::replace(&mut mass, next) == mass {
                break;
            }
        }
        let total: f64 = mass
            .iter()
            .zip(&automaton.initial)
            .map(|(m, i)| m * i)
            .sum();
        assert_eq!(model.loses_mass(), total < 1.0 - 1e-9, "{total}");
    });
}

#[test]
fn any_buffer_gives_the_model_or_a_size_that_does() {
    for_seeds(40, |dice| {
        let automaton = any_automaton(dice);
        let (model, plan) = (automaton.model(), automaton.plan());
        let text = text_of(&model);
        for size in (0..plan.size() + 200)
            .step_by(37)
            .chain([plan.least_size() - 1])
        {
            match automaton.build_in(&mut vec![0xA5; size]) {
                Ok(built) => assert!(size >= plan.least_size() && built == model),
                Err(error) => assert_eq!(error.needed(), Some(plan.size())),
            }
            let parse = |size| {
                pfa::parse(text.as_bytes(), &Default::default(), &mut vec![0xA5; size])
                    .map(|m| text_of(&m))
            };
            assert_eq!(
                parse(size)
                    .or_else(|error| parse(error.needed().unwrap()))
                    .unwrap(),
                text
            );
        }
    });
}

#[test]
fn the_text_form_reads_back_the_same() {
    for_seeds(200, |dice| {
        let model = any_automaton(dice).model();
        let again = try_parse(text_of(&model)).unwrap();
        assert_eq!(again.states(), model.states());
        for state in 0..model.states() {
            assert!(again.arcs(state).eq(model.arcs(state)));
            assert_eq!(again.initial_weight(state), model.initial_weight(state));
            assert_eq!(again.final_weight(state), model.final_weight(state));
        }
    });
}

#[test]
fn awkward_names_and_symbols_survive_the_text_form() {
    let names: [&[u8]; 6] = [
        b"a b",
        b"#",
        b"<space>",
        b"<eps>",
        b"\t\xFF",
        "é<0x41>".as_bytes(),
    ];
    for symbols in [
        Symbols::Bytes(b" #<\n\xC3\xA9"),
        Symbols::Characters("é #ß"),
        Symbols::Tokens("<eps> a#b <space> <s>"),
    ] {
        let mut plan = Plan::new(symbols, names.len(), 4);
        plan.name_bytes = 64;
        let mut builder = Builder::new(&plan, memory(plan.size())).unwrap();
        names
            .iter()
            .for_each(|name| builder.name(name.iter().copied()).unwrap());
        builder.initial(3, 1.0).unwrap();
        (0..4).for_each(|symbol| builder.arc(3, symbol, symbol.into(), 5e-324).unwrap());
        let model = builder.finish().unwrap();
        assert_eq!(try_parse(text_of(&model)), Ok(model));
    }
}

#[test]
fn the_example_of_the_manual_is_read_however_it_is_saved() {
    let shouted = EXAMPLE
        .replace("arc", "ARC")
        .replace("final", "Final")
        .replace(' ', "\t ");
    for text in [
        EXAMPLE.into(),
        EXAMPLE.replace('\n', "\r\n\r\n"),
        EXAMPLE.replace('\n', "\r"),
        format!("\u{FEFF}{}", EXAMPLE.trim_end()),
        shouted,
    ] {
        let model = try_parse(&text).unwrap();
        for (string, probability) in [
            ("", 0.075),
            ("a", 0.525),
            ("b", 0.3),
            ("AB", 0.1),
            ("c", 0.0),
        ] {
            assert_close(score(&model, string.as_bytes()), f64::ln(probability));
        }
    }
}

#[test]
fn a_fault_in_text_names_its_line_word_and_cause() {
    for (line, word, cause) in [
        ("arc s c t 0.1", "c", "not in the alphabet"),
        ("arc s a t 0,1", "0,1", "decimal point"),
        ("arc s a t -1", "-1", "negative"),
        ("arc s a t nan", "nan", "expected a probability"),
        ("arc s a t 1/0", "1/0", "expected a probability"),
        ("arc s a t 1e-400", "1e-400", "too small"),
        ("arc s a t", "", "FROM SYMBOL TO"),
        ("final s 0 0", "0", "STATE PROBABILITY"),
        ("ark s a t 1", "ark", "expected alphabet"),
        ("arc t a t 0.1", "t", "sum to more than 1"),
        ("initial t 0.5", "", "initial weights"),
        ("tokens x", "", "one alphabet"),
    ] {
        let text = format!("{EXAMPLE}{line}\n");
        let error = try_parse(&text).unwrap_err();
        assert_eq!(error.line(), Some(10), "{line}");
        assert_eq!(&text[error.word().unwrap_or_default()], word);
        assert!(error.to_string().contains(cause), "{error}");
    }
    for (text, cause) in [
        ("", "no `alphabet`"),
        ("alphabet\ninitial s 1", "alphabet is empty"),
        ("alphabet ab\ninitial s 1", "one character"),
        ("alphabet a a\ninitial s 1", "twice"),
        ("alphabet a", "no states"),
        ("alphabet a\nfinal s 1", "no state has an initial"),
        (
            "alphabet a\nendless\ninitial s 1\nfinal s 1",
            "no final weights",
        ),
        (
            "alphabet a\ninitial s 1\narc s <eps> s 1\nfinal s 1e-7",
            "infinite",
        ),
        (
            "alphabet a\ninitial s 1\narc s <eps> s 0.999999\nfinal s 1.5e-6",
            "without epsilon",
        ),
        (
            "alphabet a\ninitial s 1\narc s <eps> t 1e-200\nfinal t 1e-200",
            "below 1e-308",
        ),
    ] {
        let error = try_parse(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn normalising_accepts_counts() {
    let text = b"alphabet a\ninitial s 5\narc s a s 2\narc s a s 1\nfinal s 1";
    assert_eq!(try_parse(text).unwrap_err().value(), Some(5.0));
    let mut options = pfa::Options::default();
    options.normalize = true;
    let model = pfa::parse(text, &options, memory(pfa::size(text).unwrap())).unwrap();
    assert_close(score(&model, b"a"), (0.75f64 * 0.25).ln());
}

#[test]
fn long_epsilon_chains_and_cycles_are_exact() {
    let states = 20_000;
    let mut text = String::from("alphabet a\ninitial 0 1\n");
    text.extend((0..states).map(|state| format!("arc {state} <eps> {} 1\n", state + 1)));
    let rare = 1.0 / f64::from(1 << 24);
    text += &format!(
        "arc {states} <eps> 0 {}\narc {states} a end {rare}\nfinal {states} {rare}\nfinal end 1",
        1.0 - 2.0 * rare
    );
    let model = pfa::parse(text.as_bytes(), &Default::default(), memory(64 << 20)).unwrap();
    assert!((score(&model, b"a") - 0.5f64.ln()).abs() < 1e-12);
}

#[test]
fn bytes_map_to_symbols() {
    let alphabet = |symbols| Alphabet::new(symbols, memory(Alphabet::size(symbols))).unwrap();
    let symbols = |alphabet: Alphabet, text: &str| {
        let codes = alphabet.encode(text.as_bytes());
        codes
            .map(|code| alphabet.symbol(code).map_or('-', |s| char::from(b'0' + s)))
            .collect::<String>()
    };
    assert_eq!(
        symbols(alphabet(Symbols::Bytes(b"ACGT")), "acgtuUN"),
        "012333-"
    );
    assert_eq!(symbols(alphabet(Symbols::Bytes(b"acgu")), "ATt"), "033");
    assert_eq!(symbols(alphabet(Symbols::Bytes(b"aAbT")), "AaBU"), "102-");
    assert_eq!(
        symbols(alphabet(Symbols::Characters("aéб")), "ÉAбü"),
        "102-"
    );
    assert_eq!(
        symbols(
            alphabet(Symbols::Tokens("open close")),
            " close\topen Open "
        ),
        "10-"
    );

    let greek = alphabet(Symbols::Characters("αβ"));
    let codes: Vec<u8> = greek.encode("βxα".as_bytes()).collect();
    assert_eq!(
        (greek.spelling(), greek.decode(&codes).collect()),
        (Spelling::Characters, "β?α".as_bytes().to_vec())
    );
    let rna = alphabet(Symbols::Bytes(b"acgu"));
    assert_eq!(
        [0, 1, 2, 3].map(|symbol| rna.complement(symbol)),
        [3, 2, 1, 0].map(Some)
    );

    let all: Vec<u8> = (0..=255).collect();
    assert_eq!(
        alphabet(Symbols::Bytes(all[1..].to_vec().leak())).symbol(255),
        Some(254)
    );
    assert_eq!(
        Alphabet::new(Symbols::Bytes(&all), memory(4096))
            .unwrap_err()
            .status(),
        Status::Limit
    );
}
