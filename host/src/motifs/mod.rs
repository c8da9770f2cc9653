//! Files of position matrices: reading them, choosing among their motifs, and scanning for them.

mod letters;
mod matrix;
pub mod meme;
mod scanner;
pub mod table;

use std::collections::HashMap;

use kmps_core::model::Symbols;
use kmps_core::{Model, motif};

pub use letters::Letters;
pub use matrix::{Fault, Hint, Library, Matrix};
pub use scanner::{Background, Cutoff, Scanner};

use crate::failure::{Failure, Result};
use crate::formats::Format;
use crate::memory::Store;
use crate::model_file::ModelFile;
use log::warn;

/// How to read a file of motifs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MotifChoice {
    /// The motifs to use, by id, name or place in the file; none for all.
    pub motif: Vec<String>,
    /// Added to every count.
    pub pseudocount: Option<f64>,
    /// What settles a table that can be read in two ways.
    pub hints: Vec<Hint>,
}

/// The chosen motifs of a file, in the file's order: at least one.
#[derive(Clone, Debug)]
pub struct Motifs<'m> {
    file: String,
    /// No two are the same.
    pub ids: Vec<String>,
    pub models: Vec<Model<'m>>,
    /// The frequency of each letter, or empty if the file gives none.
    background: Vec<f64>,
}

impl<'m> Motifs<'m> {
    /// A model that came in another format, if it is a position matrix.
    pub fn of_model(file: &str, model: Model<'m>) -> Option<Self> {
        motif::columns(&model).map(|_| Motifs {
            file: file.into(),
            ids: vec![file.into()],
            models: vec![model],
            background: Vec::new(),
        })
    }

    /// The motif, for work that takes only one.
    pub fn model(&self) -> Result<Model<'m>> {
        match self.models[..] {
            [model] => Ok(model),
            _ => Err(Failure::usage(format!(
                "{}: there are {} motifs ({}), and this takes one; choose it with --motif",
                self.file,
                self.ids.len(),
                some_of(self.ids.iter().cloned())
            ))),
        }
    }
}

/// The format of a file of motifs, if `bytes` start like one. A MEME file is sure to be one, but a
/// table of bare numbers may be something else as well.
pub(crate) fn format_of(bytes: &[u8]) -> Option<Format> {
    let head = &bytes[..bytes.len().min(1 << 20)];
    let head = String::from_utf8_lossy(&head[..memchr::memrchr(b'\n', head).unwrap_or(head.len())]);
    if meme::resembles(&head) {
        Some(Format::Meme)
    } else {
        table::resembles(&head).then_some(Format::Jaspar)
    }
}

/// Each motif's id, made distinct where a file repeats it: by its name, or else by its place.
fn labels(matrices: &[Matrix]) -> Vec<String> {
    let mut labels: Vec<String> = matrices.iter().map(|matrix| matrix.id.clone()).collect();
    for by_name in [true].into_iter().chain(std::iter::repeat(false)) {
        let mut uses = HashMap::<String, usize>::new();
        for label in &labels {
            *uses.entry(label.clone()).or_default() += 1;
        }
        if uses.len() == labels.len() {
            break;
        }
        for (place, (label, matrix)) in labels.iter_mut().zip(matrices).enumerate() {
            match (uses[label] > 1, by_name && !matrix.name.is_empty()) {
                (false, _) => {}
                (true, true) => *label += &format!(":{}", matrix.name),
                (true, false) => *label += &format!("#{}", place + 1),
            }
        }
    }
    labels
}

/// The first few items, for a message.
fn some_of(mut items: impl Iterator<Item = String>) -> String {
    let first: Vec<String> = items.by_ref().take(6).collect();
    first.join(", ") + items.next().map_or("", |_| ", ...")
}

impl MotifChoice {
    /// The motifs of `file`, which is MEME's or else holds tables.
    pub fn load<'m>(
        &self,
        file: &ModelFile,
        format: Format,
        store: &'m Store,
    ) -> Result<Motifs<'m>> {
        self.check().map_err(|failure| failure.at(&file.name))?;
        let explain = |Fault { line, cause }| file.fault(format!("line {line}: {cause}"));
        let text = String::from_utf8_lossy(file.bytes());
        let library = match format {
            Format::Meme => meme::read(&text),
            _ => table::read(&text, &self.hints),
        };
        let library = library.map_err(explain)?;
        for warning in &library.warnings {
            warn!("{}", explain(warning.clone()));
        }
        let labels = labels(&library.matrices);
        let chosen = self.choose(&library.matrices, &labels);
        let chosen = chosen.map_err(|failure| failure.at(&file.name))?;
        let alphabet = library
            .alphabet
            .alphabet(store)
            .map_err(|f| file.fault(f))?;
        let symbols = Symbols::Of(&alphabet);
        let build = |&place: &usize| {
            let matrix = &library.matrices[place];
            let usual = if matrix.is_smoothed {
                0.0
            } else {
                motif::DEFAULT_PSEUDOCOUNT
            };
            let pseudocount = self.pseudocount.unwrap_or(usual);
            if let Some(doubt) = matrix.doubt.clone().filter(|_| pseudocount > 0.0) {
                return Err(explain(doubt));
            }
            let columns = matrix.counts.len() / alphabet.count();
            let memory = store.keep(motif::model_size(symbols, columns))?;
            motif::model(symbols, &matrix.counts, pseudocount, memory).map_err(|error| {
                let column = error
                    .state()
                    .map(|column| format!(", column {}", column + 1));
                let (id, cause) = (&matrix.id, error.cause().to_string_lossy());
                let cause = format!("motif {id}{}: {cause}", column.unwrap_or_default());
                explain(matrix::fault(matrix.line, cause))
            })
        };
        Ok(Motifs {
            file: file.name.clone(),
            models: chosen.iter().map(build).collect::<Result<_>>()?,
            ids: chosen.iter().map(|&place| labels[place].clone()).collect(),
            background: library.background,
        })
    }

    fn check(&self) -> Result<()> {
        let opposites = [
            [Hint::LetterRows, Hint::PositionRows],
            [Hint::Numbered, Hint::Unnumbered],
            [Hint::Counts, Hint::Probabilities],
        ];
        let has_both = |pair: &[Hint; 2]| pair.iter().all(|hint| self.hints.contains(hint));
        if opposites.iter().any(has_both) {
            return Err(Failure::usage(
                "--matrix is given two words that contradict each other",
            ));
        }
        Ok(())
    }

    /// The places of the motifs that are wanted, in order.
    fn choose(&self, matrices: &[Matrix], labels: &[String]) -> Result<Vec<usize>> {
        if self.motif.is_empty() {
            return Ok((0..matrices.len()).collect());
        }
        let place = |wanted: &String| match labels.iter().position(|label| label == wanted) {
            Some(place) => Ok(place),
            None => find(matrices, wanted),
        };
        let mut places = self
            .motif
            .iter()
            .map(place)
            .collect::<Result<Vec<usize>>>()?;
        places.sort_unstable();
        places.dedup();
        Ok(places)
    }
}

/// The place of the one motif with that id; failing that, name; failing that, number from 1.
fn find(matrices: &[Matrix], wanted: &str) -> Result<usize> {
    let number = wanted.strip_prefix('#').unwrap_or(wanted).parse::<usize>();
    let tests: [&dyn Fn(usize) -> bool; 4] = [
        &|place| matrices[place].id == wanted,
        &|place| matrices[place].name == wanted,
        &|place| matrices[place].name.eq_ignore_ascii_case(wanted),
        &|place| number == Ok(place + 1),
    ];
    for (rank, test) in tests.iter().enumerate() {
        let places: Vec<usize> = (0..matrices.len()).filter(|&place| test(place)).collect();
        let (way, label): (_, &dyn Fn(&usize) -> String) = match (rank, &places[..]) {
            (_, []) => continue,
            (_, &[place]) => return Ok(place),
            (0, _) => ("place", &|place| format!("#{}", place + 1)),
            _ => ("id", &|&place| matrices[place].id.clone()),
        };
        let (count, labels) = (places.len(), some_of(places.iter().map(label)));
        let cause = format!("{count} motifs are called `{wanted}`; give --motif the {way} of one");
        return Err(Failure::usage(format!("{cause}: {labels}")));
    }
    let ids = some_of(matrices.iter().map(|matrix| matrix.id.clone()));
    Err(Failure::usage(format!(
        "no motif has the id or name `{wanted}`; the ids are {ids}"
    )))
}
