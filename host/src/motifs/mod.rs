//! Files of position matrices: reading them, choosing among their motifs, and scanning for them.

pub mod jaspar;
mod matrix;
pub mod meme;
mod scanner;

use std::borrow::Cow;

use kmps_core::model::Symbols;
use kmps_core::{Model, motif};

pub use matrix::{Fault, Library, Matrix};
pub use scanner::{Background, Cutoff, Scanner};

use crate::failure::{Failure, Result};
use crate::memory::Store;
use crate::model_file::ModelFile;
use log::warn;

/// How to read a file of motifs.
#[derive(Clone, Debug, Default)]
pub struct MotifChoice {
    /// The motifs to use, by id, name or place in the file; none for all.
    pub motif: Vec<String>,
    /// Added to every count.
    pub pseudocount: Option<f64>,
}

/// The chosen motifs of a file, in the file's order: at least one.
#[derive(Clone, Debug)]
pub struct Motifs<'m> {
    file: String,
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

/// The whole lines that start `bytes`: enough of them to tell a file of motifs by.
pub fn head(bytes: &[u8]) -> Cow<'_, str> {
    let head = &bytes[..bytes.len().min(1 << 20)];
    String::from_utf8_lossy(&head[..memchr::memrchr(b'\n', head).unwrap_or(head.len())])
}

/// The first few items, for a message.
fn some_of(mut items: impl Iterator<Item = String>) -> String {
    let first: Vec<String> = items.by_ref().take(6).collect();
    first.join(", ") + items.next().map_or("", |_| ", ...")
}

impl MotifChoice {
    /// The motifs of `file`, which `read` understands.
    pub fn load<'m>(
        &self,
        file: &ModelFile,
        read: fn(&str) -> matrix::Result<Library>,
        store: &'m Store,
    ) -> Result<Motifs<'m>> {
        let explain = |Fault { line, cause }| file.fault(format!("line {line}: {cause}"));
        let library = read(&String::from_utf8_lossy(file.bytes())).map_err(explain)?;
        if let Some(warning) = library.warning.clone() {
            warn!("{}", explain(warning));
        }
        let chosen = self
            .choose(&library.matrices)
            .map_err(|f| f.at(&file.name))?;
        let symbols = Symbols::Bytes(&library.letters);
        let pseudocount = self.pseudocount.unwrap_or(motif::DEFAULT_PSEUDOCOUNT);
        let build = |matrix: &&Matrix| {
            let columns = matrix.counts.len() / library.letters.len();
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
            ids: chosen.iter().map(|matrix| matrix.id.clone()).collect(),
            background: library.background,
        })
    }

    fn choose<'l>(&self, matrices: &'l [Matrix]) -> Result<Vec<&'l Matrix>> {
        if self.motif.is_empty() {
            return Ok(matrices.iter().collect());
        }
        let places = self.motif.iter().map(|wanted| find(matrices, wanted));
        let mut places = places.collect::<Result<Vec<usize>>>()?;
        places.sort_unstable();
        places.dedup();
        Ok(places.iter().map(|&place| &matrices[place]).collect())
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
