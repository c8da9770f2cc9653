//! Files of patterns for `find` and `demux`: sequences, their fitted rates, HMMER profiles, motifs,
//! models and images.

mod fit;
mod sequences;

use kmps_core::find::{Errors, Finder, Options, Pattern, PatternSet, SearchOptions};
use kmps_core::image::holds_patterns;
use kmps_core::model::{Alphabet, Symbols};
use kmps_core::{Error, Model, Status};

pub use fit::{FitOptions, Fitted, Training};
pub use sequences::{Sequence, write_fitted};

use crate::failure::{Failure, Result};
use crate::formats::hmmer::{self, Profile};
use crate::formats::{Format, Machine, ModelReader};
use crate::memory::Store;
use crate::model_file::{ModelFile, quote};

/// What a file of patterns holds.
#[derive(Clone, Debug)]
pub enum Contents<'m> {
    Sequences(Vec<Sequence>),
    Profiles(Vec<Profile>),
    /// Each with its name.
    Models(Vec<(String, Model<'m>)>),
    /// An image, whose options were fixed when it was compiled.
    Compiled(PatternSet<'m>),
}

/// Patterns as they were read.
#[derive(Clone, Debug)]
pub struct Patterns<'m> {
    /// What messages call the file.
    pub file: String,
    pub contents: Contents<'m>,
}

/// Whether `file` can only be patterns, and not a model.
pub fn is_only_patterns(file: &ModelFile, reader: &ModelReader) -> bool {
    holds_patterns(file.bytes())
        || reader.format.is_none() && (sequences::is_fasta(file) || sequences::is_fitted(file))
}

impl<'m> Patterns<'m> {
    /// `errors` are for FASTA, and default to [`Errors::NANOPORE`]. `reader` is for models and motifs.
    pub fn read(
        file: &ModelFile,
        errors: Option<Errors>,
        reader: &ModelReader,
        store: &'m Store,
    ) -> Result<Self> {
        let is_fasta = reader.format.is_none() && sequences::is_fasta(file);
        if errors.is_some() && !is_fasta {
            return Err(Failure::usage(
                "--errors is for sequences in FASTA; this file has rates of its own",
            )
            .at(&file.name));
        }
        let contents = if holds_patterns(file.bytes()) {
            let aligned = store.keep(file.bytes().len())?;
            aligned.copy_from_slice(file.bytes());
            Contents::Compiled(PatternSet::load(aligned).map_err(|error| file.explain(error))?)
        } else if is_fasta {
            Contents::Sequences(sequences::read_fasta(
                file,
                errors.unwrap_or(Errors::NANOPORE),
            )?)
        } else if is_only_patterns(file, reader) {
            Contents::Sequences(sequences::read_fitted(file)?)
        } else if reader
            .format
            .map_or_else(|| hmmer::resembles(file), |format| format == Format::Hmmer)
        {
            Contents::Profiles(hmmer::read(file, &reader.motifs.motif)?)
        } else {
            Contents::Models(match reader.load_file(file, store)? {
                Machine::Motifs(motifs) => motifs.ids.into_iter().zip(motifs.models).collect(),
                machine => {
                    let path = std::path::Path::new(&file.name);
                    let name = path.file_stem().unwrap_or_default().to_string_lossy();
                    vec![(name.into_owned(), machine.into_model(path)?)]
                }
            })
        };
        if matches!(contents, Contents::Sequences(_) | Contents::Compiled(_))
            && !reader.motifs.motif.is_empty()
        {
            return Err(Failure::usage(
                "--motif chooses among motifs or HMMER profiles, and this file has neither",
            )
            .at(&file.name));
        }
        Ok(Patterns {
            file: file.name.clone(),
            contents,
        })
    }

    /// The alphabet to read sequences in. An image has none, and takes each byte as it is.
    pub fn alphabet(&self, store: &'m Store) -> Result<Option<Alphabet<'m>>> {
        let symbols = Symbols::Bytes(match &self.contents {
            Contents::Sequences(_) => b"ACGT",
            Contents::Profiles(all) => &all[0].letters,
            Contents::Models(all) => return Ok(Some(*all[0].1.alphabet())),
            Contents::Compiled(_) => return Ok(None),
        });
        Ok(Some(Alphabet::new(
            symbols,
            store.keep(Alphabet::size(symbols))?,
        )?))
    }

    /// An image must have been compiled with whatever `options` ask for.
    pub fn compile(&self, options: &Options<'_>, store: &'m Store) -> Result<PatternSet<'m>> {
        let patterns: Vec<Pattern<'_>> = match &self.contents {
            Contents::Sequences(all) => all
                .iter()
                .map(|one| {
                    Pattern::profile(&one.name, &one.bases, &one.errors)
                        .with_substitutes(&one.substitutes)
                })
                .collect(),
            Contents::Profiles(all) => all
                .iter()
                .map(|one| {
                    Pattern::hmm(one.name.as_bytes(), &one.letters, &one.matches, &one.nodes)
                })
                .collect(),
            Contents::Models(all) => all
                .iter()
                .map(|(name, model)| Pattern::model(name.as_bytes(), model))
                .collect(),
            Contents::Compiled(set) => return self.check_compiled(set, options).map(|()| *set),
        };
        let size = PatternSet::size(patterns.iter().copied(), options)
            .map_err(|error| self.explain(error))?;
        PatternSet::compile(patterns.iter().copied(), options, store.keep(size)?)
            .map_err(|error| self.explain(error))
    }

    fn check_compiled(&self, set: &PatternSet<'_>, options: &Options<'_>) -> Result<()> {
        let asked = [
            (
                "--both-strands",
                options.both_strands && !set.has_both_strands(),
            ),
            (
                "--partial",
                options.partial != Default::default() && options.partial != set.partial(),
            ),
            ("--background", !options.background.is_empty()),
            ("--max-length", options.max_length != 0),
        ];
        match asked.iter().find(|(_, differs)| *differs) {
            Some((flag, _)) => Err(Failure::usage(format!(
                "an image cannot be changed; give {flag} when compiling it"
            ))
            .at(&self.file)),
            None => Ok(()),
        }
    }

    /// A finder for `set`, which was compiled from these.
    pub fn finder(&self, set: &PatternSet<'m>, options: &SearchOptions) -> Result<Finder<'m>> {
        let threshold = Finder::threshold(set, options)?;
        Finder::new(set, options).map_err(|error| match error.state().zip(error.value()) {
            Some((pattern, bits)) => Failure::usage(format!(
                "{} is too short to reach the threshold of {threshold:.1} bits: even its perfect match has {bits:.1}; \
                raise --false-rate, lower --bits or --errors, or add its flanks",
                self.place(pattern)
            ))
            .at(&self.file),
            None => error.into(),
        })
    }

    fn place(&self, pattern: usize) -> String {
        let (name, line) = match &self.contents {
            Contents::Sequences(all) => (&all[pattern].name[..], Some(all[pattern].line)),
            Contents::Profiles(all) => (all[pattern].name.as_bytes(), Some(all[pattern].line)),
            Contents::Models(all) => (all[pattern].0.as_bytes(), None),
            Contents::Compiled(set) => (set.name(pattern), None),
        };
        format!(
            "{}pattern {}",
            line.map_or(String::new(), |line| format!("line {line}: ")),
            quote(name)
        )
    }

    /// One line for a fault that compiling found.
    fn explain(&self, error: Error) -> Failure {
        let Some(pattern) = error.state() else {
            return Failure::from(error).at(&self.file);
        };
        let detail = match (
            error.status(),
            error.value().map(|value| value as usize),
            &self.contents,
        ) {
            (Status::Unbounded, ..) => " (--max-length)".to_owned(),
            (Status::InvalidData, Some(earlier), _) => format!(" ({})", self.place(earlier)),
            (_, Some(column), Contents::Sequences(all)) => format!(
                " ({} in column {column})",
                quote(&all[pattern].bases[column - 1..column])
            ),
            (_, Some(column), _) => format!(" (column {column})"),
            _ => String::new(),
        };
        let message = format!(
            "{}: {}: {}{detail}",
            self.file,
            self.place(pattern),
            error.cause().to_string_lossy()
        );
        if error.status() == Status::Unbounded {
            Failure::usage(message)
        } else {
            Failure::data(message)
        }
    }
}
