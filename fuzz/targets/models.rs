//! The readers of automata. Whatever one accepts must be a probabilistic model, and must come back
//! the same from `.pfa` text, from OpenFst text and from an image.

use std::io::Write;

use kmps_core::Model;
use kmps_core::image::{Image, Writer};
use kmps_host::formats::{
    self, Format, LabelKind, Machine, ModelReader, OutputFormat, SymbolKind, WeightKind,
};
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;

/// The checks take far longer than reading, so larger models are only read.
const CHECKED_ARCS: usize = 300;

fn parse<'m>(args: &ModelReader, text: &[u8], store: &'m Store) -> Result<Model<'m>, String> {
    let file = ModelFile::from_reader("model", text).map_err(|failure| failure.to_string())?;
    match args.parse(&file, store) {
        Ok(Machine::Automaton { model, .. }) => Ok(model),
        Ok(machine) => Err(machine.kind().to_owned()),
        Err(failure) => {
            let message = failure.to_string();
            assert!(message.len() < 1000, "{message}");
            Err(message)
        }
    }
}

pub fn run(format: Format, data: &[u8]) {
    run_with(
        ModelReader {
            format: Some(format),
            ..ModelReader::default()
        },
        data,
    );
}

/// What follows a `%` is the symbol table.
pub fn run_openfst(data: &[u8]) {
    let Some(split) = data.iter().position(|&byte| byte == b'%') else {
        return run(Format::Openfst, data);
    };
    let mut table = tempfile::NamedTempFile::new().unwrap();
    table.write_all(&data[split + 1..]).unwrap();
    let args = ModelReader {
        format: Some(Format::Openfst),
        isymbols: Some(table.path().to_owned()),
        ..ModelReader::default()
    };
    run_with(args, &data[..split]);
}

/// The text's length chooses the options, so that a seed is an ordinary file.
fn run_with(mut args: ModelReader, text: &[u8]) {
    match text.len() % 8 {
        0 => args.format = None,
        1 => args.spelling = Some(SymbolKind::Characters),
        2 => args.acceptor = Some(true),
        3 => args.acceptor = Some(false),
        _ => {}
    }
    match text.len() / 8 % 12 {
        1 => args.drop_tiny = true,
        2 => args.openfst.remove_total_weight = true,
        3 => args.openfst.labels = Some(LabelKind::Names),
        4 => args.openfst.labels = Some(LabelKind::Numbers),
        5 => args.openfst.weights = Some(WeightKind::Scores),
        6 => args.openfst.weights = Some(WeightKind::Probabilities),
        7 => args.openfst.epsilon = Some("a".to_owned()),
        _ => {}
    }
    let store = Store::default();
    let as_written = parse(&args, text, &store);
    args.normalize = true;
    let model = as_written.or_else(|_| parse(&args, text, &store));
    if let Some(model) = model.ok().filter(|model| model.arc_count() <= CHECKED_ARCS) {
        check(&model, &store);
    }
}

fn check(model: &Model<'_>, store: &Store) {
    let text = |format| {
        let mut text = Vec::new();
        formats::write(model, format, &mut text).map(|()| text)
    };
    let read = |text: &[u8]| {
        let model = parse(&ModelReader::default(), text, store);
        model.unwrap_or_else(|message| panic!("{message}\n{}", String::from_utf8_lossy(text)))
    };
    let copy = read(&text(OutputFormat::Pfa).unwrap());
    assert_eq!(copy.alphabet(), model.alphabet());
    assert_eq!(
        (copy.states(), copy.is_endless()),
        (model.states(), model.is_endless())
    );
    for state in 0..model.states() {
        assert!(copy.arcs(state).eq(model.arcs(state)));
        assert_eq!(copy.initial_weight(state), model.initial_weight(state));
        assert_eq!(copy.final_weight(state), model.final_weight(state));
    }

    let image = Writer::new(model);
    let bytes = store.keep(image.size()).unwrap();
    image.write(bytes).unwrap();
    assert_eq!(Image::open(bytes).unwrap().model(), *model);

    let drawing = String::from_utf8(text(OutputFormat::Dot).unwrap()).unwrap();
    for line in drawing.lines() {
        let quotes = line
            .replace("\\\\", "")
            .replace("\\\"", "")
            .matches('"')
            .count();
        assert_eq!(quotes, 2 * usize::from(line.contains("label=")), "{line}");
    }

    let alphabet = model.alphabet();
    let is_text = (0..alphabet.count()).all(|s| str::from_utf8(alphabet.name(s as u8)).is_ok());
    if let Some(text) = text(OutputFormat::Openfst)
        .ok()
        .filter(|_| is_text && model.arc_count() > 0)
    {
        compare(model, &read(&text));
    }
}

/// Compares the probabilities of strings along the first model's arcs.
fn compare(model: &Model<'_>, copy: &Model<'_>) {
    let arcs = (0..model.states()).flat_map(|state| model.arcs(state));
    let names: Vec<_> = arcs
        .map(|arc| model.alphabet().name(arc.symbol))
        .take(5)
        .collect();
    for start in 0..names.len() {
        for end in start..=names.len().min(start + 2) {
            let [expected, found] =
                [model, copy].map(|model| probability(model, &names[start..end]));
            assert!(
                (expected - found).abs() <= 1e-9 * expected + 1e-300,
                "{expected} {found}"
            );
        }
    }
}

fn probability(model: &Model<'_>, names: &[&[u8]]) -> f64 {
    let states = 0..model.states();
    let mut forward: Vec<_> = states.clone().map(|s| model.initial_weight(s)).collect();
    for name in names {
        let mut next = vec![0.0; forward.len()];
        for state in states.clone() {
            for arc in model
                .arcs(state)
                .filter(|arc| model.alphabet().name(arc.symbol) == *name)
            {
                next[arc.target] += forward[state] * arc.weight;
            }
        }
        forward = next;
    }
    let stop = |state| {
        if model.is_endless() {
            1.0
        } else {
            model.final_weight(state)
        }
    };
    states.map(|state| forward[state] * stop(state)).sum()
}
