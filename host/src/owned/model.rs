//! A model that owns its memory: opening it, what it is, and saving it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use kmps_core::image::Writer;
use kmps_core::model::{Alphabet, Spelling};
use kmps_core::transducer::Transducer;
use self_cell::{MutBorrow, self_cell};

use super::error::Result;
use super::pool::Pool;
use super::{nearest, score};
use crate::failure::{self, Failure};
use crate::formats::{self, Format, Machine, ModelReader, OutputFormat};
use crate::input::{Encoder, warn_if_mostly_unknown};
use crate::jobs::{self, Language, Translator};
use crate::memory::Store;
use crate::model_file::ModelFile;
use crate::motifs::Motifs;
use crate::output_file::write_file;

/// How to read a model. By default its content decides the format.
#[derive(Clone, Debug, Default)]
pub struct OpenOptions {
    pub(super) reader: ModelReader,
}

impl OpenOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The format. A word list is not recognised without this.
        format: Format => reader.format,
        /// Scales the initial weights, and those of each state, to sum to 1.
        normalize: bool => reader.normalize,
        /// For motifs: what is added to every count.
        pseudocount: f64 => reader.motifs.pseudocount,
    }

    /// Chooses a motif of the file, by id, name or place. It may be called for several.
    #[must_use]
    pub fn motif(mut self, id: impl Into<String>) -> Self {
        self.reader.motifs.motif.push(id.into());
        self
    }

    /// For OpenFst: the symbol table, if it is not the model's path with `.syms` added.
    #[must_use]
    pub fn isymbols(mut self, path: impl Into<PathBuf>) -> Self {
        self.reader.isymbols = Some(path.into());
        self
    }

    /// The model in a file, which may be gzipped.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Model> {
        self.load(&ModelFile::read(path.as_ref())?)
    }

    /// The model in what such a file would hold.
    pub fn parse(&self, contents: impl AsRef<[u8]>) -> Result<Model> {
        self.load(&ModelFile::from_reader("the model", contents.as_ref())?)
    }

    fn load(&self, file: &ModelFile) -> Result<Model> {
        let loaded = Loaded::try_new(MutBorrow::new(Store::default()), |store| {
            let store: &Store = store.borrow_mut();
            let machine = self.reader.load_file(file, store)?;
            let (alphabet, transducer) = match &machine {
                Machine::Automaton { model, .. } => (*model.alphabet(), None),
                Machine::Motifs(motifs) => (*motifs.models[0].alphabet(), None),
                Machine::Grammar(grammar) => (*grammar.alphabet(), None),
                Machine::Transducer(file) => {
                    let transducer = jobs::parse_transducer(file, self.reader.normalize, store)?;
                    (*transducer.input_alphabet(), Some(transducer))
                }
                Machine::Dfa(_) => {
                    return Err(
                        file.fault("is a DFA, which has no probabilities; restrict takes one")
                    );
                }
            };
            Ok(Contents {
                transducer,
                ..Contents::new(&file.name, machine, alphabet)
            })
        })?;
        Ok(Model::new(loaded))
    }
}

/// For the options that only the tool and Python offer.
#[doc(hidden)]
impl From<ModelReader> for OpenOptions {
    fn from(reader: ModelReader) -> Self {
        OpenOptions { reader }
    }
}

pub(super) struct Contents<'s> {
    /// What messages call it.
    pub(super) name: String,
    pub(super) machine: Machine<'s>,
    /// An automaton that is a position matrix, as a motif.
    chain: Option<Motifs<'s>>,
    pub(super) transducer: Option<Transducer<'s>>,
    pub(super) alphabet: Alphabet<'s>,
    encoder: Encoder<'s>,
    /// Whether a text has been checked against the alphabet.
    is_checked: AtomicBool,
}

impl<'s> Contents<'s> {
    fn new(name: &str, machine: Machine<'s>, alphabet: Alphabet<'s>) -> Self {
        let chain = match machine {
            Machine::Automaton { model, .. } => Motifs::of_model(name, model),
            _ => None,
        };
        let encoder = Encoder::new(&alphabet);
        Contents {
            name: name.to_owned(),
            machine,
            chain,
            transducer: None,
            alphabet,
            encoder,
            is_checked: AtomicBool::new(false),
        }
    }

    pub(super) fn automaton(&self) -> failure::Result<&kmps_core::Model<'s>> {
        match &self.machine {
            Machine::Automaton { model, .. } => Ok(model),
            Machine::Motifs(motifs) => motifs.model().map(|_| &motifs.models[0]),
            _ => Err(self.misfit("an automaton")),
        }
    }

    pub(super) fn language(&self) -> failure::Result<Language<'s>> {
        match &self.machine {
            Machine::Grammar(grammar) => Ok(Language::Grammar(*grammar)),
            _ => self.automaton().copied().map(Language::Automaton),
        }
    }

    pub(super) fn motifs(&self) -> Option<&Motifs<'s>> {
        match &self.machine {
            Machine::Motifs(motifs) => Some(motifs),
            _ => self.chain.as_ref(),
        }
    }

    pub(super) fn misfit(&self, needed: &str) -> Failure {
        let kind = self.machine.kind();
        self.explain(Failure::usage(format!(
            "is {kind}, and this needs {needed}"
        )))
    }

    pub(super) fn explain(&self, failure: impl Into<Failure>) -> Failure {
        failure.into().at(&self.name)
    }

    /// The codes of `text`, which are in `buffer` unless they are the text itself.
    #[inline]
    pub(super) fn encode<'t>(&self, text: &'t [u8], buffer: &'t mut Vec<u8>) -> &'t [u8] {
        let codes = if self.alphabet.spelling() == Spelling::Bytes {
            text
        } else {
            buffer.clear();
            self.encoder.encode(text, buffer);
            buffer
        };
        // The first text is enough to show that all are spelt for another model.
        if !self.is_checked.load(Relaxed) && !codes.is_empty() {
            self.is_checked.store(true, Relaxed);
            warn_if_mostly_unknown(codes, &self.encoder, "the first text");
        }
        codes
    }
}

self_cell!(
    pub(super) struct Loaded {
        owner: MutBorrow<Store>,
        #[covariant]
        dependent: Contents,
    }
);

/// What jobs prepare at their first call, and keep.
#[derive(Default)]
pub(super) struct Caches {
    pub(super) score: score::Cache,
    pub(super) nearest: nearest::Cache,
    pub(super) translators: Pool<Translator>,
}

/// An automaton, a file of motifs, a grammar or a transducer, with its memory.
///
/// It never changes. A clone shares it, and any number of threads may use it at once. Text is
/// written as for the tool: characters, or tokens with blanks between them.
#[derive(Clone)]
pub struct Model {
    pub(super) loaded: Arc<Loaded>,
    pub(super) caches: Arc<Caches>,
}

impl Model {
    fn new(loaded: Loaded) -> Self {
        Model {
            loaded: Arc::new(loaded),
            caches: Arc::default(),
        }
    }

    /// The automaton that `build` makes, which messages call `name`.
    pub(super) fn build(
        name: &str,
        build: impl for<'s> FnOnce(&'s Store) -> failure::Result<kmps_core::Model<'s>>,
    ) -> Result<Self> {
        let loaded = Loaded::try_new(MutBorrow::new(Store::default()), |store| {
            let model = build(store.borrow_mut())?;
            let machine = Machine::Automaton { model, image: None };
            Ok::<_, Failure>(Contents::new(name, machine, *model.alphabet()))
        })?;
        Ok(Model::new(loaded))
    }

    pub(super) fn contents(&self) -> &Contents<'_> {
        self.loaded.borrow_dependent()
    }

    /// The model in a file of any format that the tool reads. [`OpenOptions`] has the choices.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        OpenOptions::new().open(path)
    }

    /// The model in what such a file would hold.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self> {
        OpenOptions::new().parse(contents)
    }

    /// The automaton as `kmps-core` takes it, for every job that is not offered here. A grammar, a
    /// transducer and a file of several motifs have none.
    pub fn automaton(&self) -> Result<kmps_core::Model<'_>> {
        Ok(*self.contents().automaton()?)
    }

    /// The symbols; for a transducer, those of its input.
    pub fn alphabet(&self) -> Alphabet<'_> {
        self.contents().alphabet
    }

    /// The ids of the motifs, if it was read from a file of them.
    pub fn motifs(&self) -> &[String] {
        match &self.contents().machine {
            Machine::Motifs(motifs) => &motifs.ids,
            _ => &[],
        }
    }

    /// Writes the automaton as text. The file is replaced whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, format: OutputFormat) -> Result<()> {
        Ok(formats::save(
            &self.automaton()?,
            format,
            Some(path.as_ref()),
        )?)
    }

    /// The automaton as an image, which C and firmware use where it lies.
    pub fn to_image(&self) -> Result<Vec<u8>> {
        Ok(jobs::image_bytes(
            &Writer::new(&self.automaton()?),
            &self.contents().name,
        )?)
    }

    /// Writes [`Model::to_image`] to a file, whole or not at all.
    pub fn save_image(&self, path: impl AsRef<Path>) -> Result<()> {
        save_bytes(path.as_ref(), &self.to_image()?)
    }
}

pub(super) fn save_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    Ok(write_file(Some(path), |out| out.write_all(bytes))?)
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Contents { name, machine, .. } = self.contents();
        write!(f, "Model({name:?}, {})", machine.kind())
    }
}
