//! The readers of motifs, grammars, transducers and DFAs. What they accept is then used.

use kmps_core::combine::{self, Dfa};
use kmps_core::grammar::{self, Grammar};
use kmps_core::model::{Alphabet, Builder, Plan, Symbols, pfa};
use kmps_core::transducer::{self, Transducer};
use kmps_core::{Result, Status};
use kmps_host::formats::{Format, Machine, ModelReader};
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;
use kmps_host::motifs::Hint;

/// Work that asks for more memory than this is left out.
const MOST_BYTES: usize = 1 << 21;

/// Dirty memory of the size asked for; `None` if that failed or is too much.
fn memory(size: Result<usize>) -> Option<Vec<u8>> {
    size.ok()
        .filter(|&size| size <= MOST_BYTES)
        .map(|size| vec![0xA5; size])
}

/// The machine, if the text has one. The size asked for must suffice, and errors point into the text.
fn parsed<T>(result: Result<T>, text: &[u8]) -> Option<T> {
    let check = |error: &kmps_core::Error| {
        assert_ne!(error.status(), Status::BufferTooSmall);
        assert!(error.word().is_none_or(|word| word.end <= text.len()));
    };
    result.inspect_err(check).ok()
}

/// A few short strings of the alphabet.
fn strings(alphabet: &Alphabet<'_>) -> [Vec<u8>; 4] {
    let (first, last) = (
        alphabet.code(0),
        alphabet.code((alphabet.count() - 1) as u8),
    );
    [
        vec![],
        vec![first],
        vec![first, last],
        vec![last, first, first],
    ]
}

pub fn motifs(format: Format, text: &[u8]) {
    let Ok(file) = ModelFile::from_reader("motifs", text) else {
        return;
    };
    let mut args = ModelReader {
        format: (!text.len().is_multiple_of(4)).then_some(format),
        ..ModelReader::default()
    };
    args.motifs.pseudocount = text.len().is_multiple_of(3).then_some(0.0);
    let hints = [
        Hint::LetterRows,
        Hint::PositionRows,
        Hint::Numbered,
        Hint::Unnumbered,
        Hint::Counts,
        Hint::Probabilities,
    ];
    args.motifs.hints.extend(hints.get(text.len() % 13));
    let store = Store::default();
    if let Ok(Machine::Motifs(motifs)) = args.parse(&file, &store) {
        let distinct: std::collections::BTreeSet<_> = motifs.ids.iter().collect();
        assert_eq!(distinct.len(), motifs.models.len());
        for model in &motifs.models {
            assert!(kmps_core::motif::columns(model).is_some() && !model.loses_mass());
        }
    }
}

pub fn grammar(text: &[u8]) {
    grammar::is_grammar(text);
    let Some(mut room) = memory(Grammar::size(text)) else {
        return;
    };
    let mut options = grammar::ParseOptions::default();
    options.normalize = text.len().is_multiple_of(2);
    let Some(grammar) = parsed(Grammar::parse(text, &options, &mut room), text) else {
        return;
    };
    for string in strings(grammar.alphabet()) {
        let Some(mut room) = memory(Ok(grammar::score_size(&grammar, string.len()))) else {
            return;
        };
        let options = Default::default();
        let sum = grammar::score(&grammar, &string, &options, &mut room)
            .unwrap()
            .log_probability;
        let best = grammar::best_parse(&grammar, &string, &options, &mut room, |_| {});
        let slack = |log: f64| log + 1e-6 * log.abs().clamp(1.0, 1e9);
        assert!(
            sum <= slack(grammar.log_mass()),
            "{sum} {}",
            grammar.log_mass()
        );
        assert!(
            best.is_ok_and(|best| best <= slack(sum)) || best.is_err(),
            "{best:?} {sum}"
        );
    }
}

pub fn transducer(text: &[u8]) {
    let Some(mut room) = memory(Transducer::size(text)) else {
        return;
    };
    let mut options = pfa::Options::default();
    options.normalize = text.len().is_multiple_of(2);
    let Some(machine) = parsed(Transducer::parse(text, &options, &mut room), text) else {
        return;
    };
    let mut options = transducer::Options::default();
    (options.top, options.budget) = (2, 5000);
    for string in strings(machine.input_alphabet()) {
        let Some(mut room) = memory(Ok(transducer::translate_size(
            &machine,
            string.len(),
            &options,
        ))) else {
            return;
        };
        if let Ok(ranking) = transducer::translate(&machine, &string, &options, &mut room) {
            let total: f64 = ranking
                .iter()
                .map(|found| found.log_probability.exp())
                .sum();
            assert!(total <= 1.0 + 1e-6, "{total}");
        }
    }
}

pub fn dfa(text: &[u8]) {
    let Some(mut room) = memory(Dfa::parse_size(text)) else {
        return;
    };
    let Some(dfa) = parsed(Dfa::parse(text, &mut room), text) else {
        return;
    };
    // The language has probability 1 under a model of one string, if it has that string; else 0.
    for string in strings(dfa.alphabet()) {
        let plan = Plan::new(Symbols::Of(dfa.alphabet()), string.len() + 1, string.len());
        let mut room = vec![0; plan.size()];
        let mut builder = Builder::new(&plan, &mut room).unwrap();
        for (place, &code) in string.iter().enumerate() {
            builder
                .arc(place, dfa.alphabet().symbol(code).unwrap(), place + 1, 1.0)
                .unwrap();
        }
        builder
            .initial(0, 1.0)
            .and_then(|()| builder.stop(string.len(), 1.0))
            .unwrap();
        let model = builder.finish().unwrap();
        if let Some(mut room) = memory(Ok(combine::language_probability_size(&model, &dfa))) {
            let log = combine::language_probability(&model, &dfa, &mut room).unwrap();
            assert_eq!(log.exp(), f64::from(u8::from(dfa.accepts(&string))));
        }
    }
}
