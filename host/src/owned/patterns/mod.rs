//! Noisy patterns that own their memory: opening, compiling and saving them.

pub(crate) mod search;

use std::fmt;
use std::path::Path;

use kmps_core::find::{self, Errors, Partial, PatternSet};
use self_cell::{MutBorrow, self_cell};

use super::error::Result;
use super::model::{OpenOptions, save_bytes};
use super::pool::Pool;
use crate::failure::{self, Failure};
use crate::input::Encoder;
use crate::memory::{Store, allocate};
use crate::model_file::ModelFile;
use crate::output_file::write_file;
use crate::patterns::{self, Contents, write_fitted};

/// How to read and compile [`Patterns`].
#[derive(Clone, Debug, Default)]
pub struct PatternOptions {
    errors: Option<Errors>,
    background: Vec<f64>,
    both_strands: bool,
    partial: Partial,
    max_length: usize,
    open: OpenOptions,
}

impl PatternOptions {
    /// Whole matches on one strand, with a nanopore's rates of error.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The frequency of each letter where there is no match. Default: equal ones.
        background: Vec<f64> => background,
        /// Makes [`Patterns::find`] search for the reverse complements too.
        both_strands: bool => both_strands,
        /// Lets a match cover only a part of its pattern.
        partial: Partial => partial,
        /// For a model whose matches have no longest: the longest that counts.
        max_length: usize => max_length,
        /// How to read a model, or which motifs or profiles to take.
        model_options: OpenOptions => open,
    }

    /// For sequences in FASTA: the rates of error. Default 0.08, 0.04 and 0.08.
    #[must_use]
    pub fn errors(mut self, substitution: f64, insertion: f64, deletion: f64) -> Self {
        self.errors = Some(Errors {
            substitution,
            insertion,
            deletion,
        });
        self
    }

    /// The patterns in a file: FASTA, HMMER3 profiles, motifs, fitted patterns, an image or a model.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Patterns> {
        self.load(&ModelFile::read(path.as_ref())?)
    }

    /// The patterns in what such a file would hold.
    pub fn parse(&self, contents: impl AsRef<[u8]>) -> Result<Patterns> {
        self.load(&ModelFile::from_reader("the patterns", contents.as_ref())?)
    }

    fn load(&self, file: &ModelFile) -> Result<Patterns> {
        self.errors.as_ref().map(Errors::check).transpose()?;
        self.compile(|store| patterns::Patterns::read(file, self.errors, &self.open.reader, store))
    }

    fn compile(
        &self,
        read: impl for<'s> FnOnce(&'s Store) -> failure::Result<patterns::Patterns<'s>>,
    ) -> Result<Patterns> {
        let mut options = find::Options::default();
        (options.background, options.both_strands) = (&self.background, self.both_strands);
        (options.partial, options.max_length) = (self.partial, self.max_length);
        let cell = Cell::try_new(MutBorrow::new(Store::default()), |store| {
            let store: &Store = store.borrow_mut();
            let source = read(store)?;
            let set = source.compile(&options, store)?;
            let encoder = source.alphabet(store)?.as_ref().map(Encoder::new);
            Ok::<_, Failure>(Compiled {
                source,
                set,
                encoder,
            })
        })?;
        Ok(Patterns {
            cell,
            options: self.clone(),
            scratch: Pool::default(),
        })
    }
}

struct Compiled<'s> {
    source: patterns::Patterns<'s>,
    set: PatternSet<'s>,
    /// An image has none, and takes each byte as it is.
    encoder: Option<Encoder<'s>>,
}

self_cell!(
    struct Cell {
        owner: MutBorrow<Store>,
        #[covariant]
        dependent: Compiled,
    }
);

/// Barcodes, adapters, primers or profiles, compiled for finding in noisy reads. Any number of
/// threads may use them at once.
pub struct Patterns {
    cell: Cell,
    options: PatternOptions,
    scratch: Pool<Vec<u8>>,
}

impl Patterns {
    /// The patterns in a file, with the defaults of [`PatternOptions`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        PatternOptions::new().open(path)
    }

    /// The patterns in what such a file would hold.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self> {
        PatternOptions::new().parse(contents)
    }

    /// The set as `kmps-core` takes it. It has each pattern's name, and serves for streams.
    pub fn set(&self) -> PatternSet<'_> {
        self.cell.borrow_dependent().set
    }

    /// Writes sequence patterns with their rates, as text that [`Patterns::open`] reads.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let source = &self.cell.borrow_dependent().source;
        let Contents::Sequences(sequences) = &source.contents else {
            let cause = "only sequence patterns can be saved as text; save an image";
            return Err(Failure::usage(cause).at(&source.file).into());
        };
        Ok(write_file(Some(path.as_ref()), |out| {
            write_fitted(sequences, out)
        })?)
    }

    /// The set as an image, which C and firmware use where it lies.
    pub fn to_image(&self) -> Result<Vec<u8>> {
        let mut bytes = allocate(self.set().image_size())?;
        self.set().write_image(&mut bytes)?;
        Ok(bytes)
    }

    /// Writes [`Patterns::to_image`] to a file, whole or not at all.
    pub fn save_image(&self, path: impl AsRef<Path>) -> Result<()> {
        save_bytes(path.as_ref(), &self.to_image()?)
    }
}

impl fmt::Debug for Patterns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Compiled { source, set, .. } = self.cell.borrow_dependent();
        write!(f, "Patterns({:?}, {})", source.file, set.count())
    }
}
