//! Substrings that reach a threshold.

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

use kmps_core::image::Writer;
use kmps_core::motif::MotifSet;
use kmps_core::scan::{self, Pattern, Strand, Stream};
use self_cell::{MutBorrow, self_cell};

use super::error::Result;
use super::model::{Contents, Model, save_bytes};
use super::pool::Pool;
use crate::failure::{self, Failure};
use crate::formats::Machine;
use crate::jobs::{self, Allowance};
use crate::memory::Store;
use crate::motifs::{self, Background, Cutoff};

/// What a [`Scanner`] matches. With no threshold and no P-value, it is what an image's table does.
#[derive(Clone, Debug, Default)]
pub struct ScanOptions {
    threshold: Option<f64>,
    pvalue: Option<f64>,
    background: Option<Vec<f64>>,
    min_length: Option<usize>,
    max_length: Option<usize>,
    both_strands: bool,
}

impl ScanOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The least probability of a match.
        threshold: f64 => threshold,
        /// For motifs, in place of a threshold: the chance that a place in random text may match, on each strand.
        pvalue: f64 => pvalue,
        /// The frequency of each letter in that random text. Default: equal ones.
        background: Vec<f64> => background,
        /// The fewest symbols in a match.
        min_length: usize => min_length,
        /// The most symbols in a match. It is needed when the threshold alone does not bound them.
        max_length: usize => max_length,
        /// Matches the reverse complement too.
        both_strands: bool => both_strands,
    }

    /// These options, over `defaults`.
    fn over(&self, mut defaults: scan::Options) -> scan::Options {
        defaults.threshold = self.threshold.unwrap_or(defaults.threshold);
        defaults.min_length = self.min_length.unwrap_or(defaults.min_length);
        defaults.max_length = self.max_length.or(defaults.max_length);
        defaults.both_strands |= self.both_strands;
        defaults
    }

    fn compile<'s>(
        &self,
        contents: &'s Contents<'s>,
        store: &'s Store,
    ) -> failure::Result<Engine<'s>> {
        let background = self
            .background
            .clone()
            .map_or(Background::Uniform, Background::Frequencies);
        let cutoff = match (self.threshold, self.pvalue) {
            (Some(_), Some(_)) => {
                return Err(Failure::usage("give only one of --threshold and --pvalue"));
            }
            (_, None) if self.background.is_some() => {
                return Err(Failure::usage("--background applies only with --pvalue"));
            }
            (None, Some(pvalue)) => Cutoff::Pvalue(pvalue, &background),
            (Some(p), None) if contents.motifs().is_some_and(|all| all.models.len() > 1) => {
                Cutoff::Probability(p)
            }
            (_, None) => return self.compile_automaton(contents, store).map(Engine::Pattern),
        };
        let motifs = contents.motifs().ok_or_else(|| {
            contents.explain(Failure::usage(
                "--pvalue needs a position matrix; for other models, give --threshold",
            ))
        })?;
        (self.over(scan::Options::new(1.0)).check(&contents.alphabet))
            .map_err(|error| contents.explain(error))?;
        Ok(Engine::Motifs(
            motifs::Scanner::new(motifs, cutoff, self.both_strands, store)?.set,
        ))
    }

    fn compile_automaton<'s>(
        &self,
        contents: &Contents<'s>,
        store: &'s Store,
    ) -> failure::Result<Pattern<'s>> {
        let stored = match &contents.machine {
            Machine::Automaton {
                image: Some(image), ..
            } => image.pattern()?,
            _ => None,
        };
        let options = match (self.threshold, stored) {
            (Some(threshold), _) => self.over(scan::Options::new(threshold)),
            (None, Some(pattern)) => self.over(pattern.options()),
            (None, None) => {
                return Err(Failure::usage(
                    "a scan needs --threshold or, for motifs, --pvalue",
                ));
            }
        };
        if let Some(pattern) = stored.filter(|pattern| pattern.options() == options) {
            return Ok(pattern);
        }
        let model = contents.automaton()?;
        let memory = store.keep(Pattern::recommended_size(model, &options))?;
        Pattern::compile(model, &options, memory).map_err(|error| contents.explain(error))
    }
}

/// A substring that reaches the threshold. Positions count symbols, from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// The position of its first symbol.
    pub start: usize,
    /// The position after its last symbol.
    pub end: usize,
    /// The natural log of its probability.
    pub log_probability: f64,
    /// The strand it was read on.
    pub strand: Strand,
    /// Its place in [`Model::motifs`]; 0 for any other model.
    pub motif: usize,
}

#[allow(
    clippy::large_enum_variant,
    reason = "a scanner holds one, on the heap"
)]
enum Engine<'s> {
    Pattern(Pattern<'s>),
    Motifs(MotifSet<'s>),
}

struct Memory {
    model: Model,
    store: MutBorrow<Store>,
}

self_cell!(
    struct Compiled {
        owner: Memory,
        #[covariant]
        dependent: Engine,
    }
);

/// A model that is compiled for scanning. Make it once, and use it on any number of texts and threads.
pub struct Scanner {
    compiled: Compiled,
    options: ScanOptions,
    scratch: Pool<Vec<u8>>,
}

impl Model {
    /// Compiles an automaton or motifs for scanning, with the table that is fastest on long input.
    pub fn scanner(&self, options: &ScanOptions) -> Result<Scanner> {
        let memory = Memory {
            model: self.clone(),
            store: MutBorrow::new(Store::default()),
        };
        let compiled = Compiled::try_new(memory, |memory| {
            options.compile(memory.model.contents(), memory.store.borrow_mut())
        })?;
        Ok(Scanner {
            compiled,
            options: options.clone(),
            scratch: Pool::default(),
        })
    }
}

impl Scanner {
    fn contents(&self) -> &Contents<'_> {
        self.compiled.borrow_owner().model.contents()
    }

    /// Every match in `text`, in the order of their ends.
    pub fn scan(&self, text: impl AsRef<[u8]>) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        self.run(text.as_ref(), Some(&mut matches))?;
        Ok(matches)
    }

    /// The number of those matches, which takes no memory and less time.
    pub fn count(&self, text: impl AsRef<[u8]>) -> Result<u64> {
        Ok(self.run(text.as_ref(), None)?)
    }

    fn run(&self, text: &[u8], mut matches: Option<&mut Vec<Match>>) -> failure::Result<u64> {
        let (buffer, only_counts, mut count) = (&mut Vec::new(), matches.is_none(), 0);
        let codes = self.contents().encode(text, buffer);
        let mut keep = |start: u64, end: u64, log_probability, strand, motif| {
            count += 1;
            if let Some(matches) = &mut matches {
                matches.push(Match {
                    start: start as usize,
                    end: end as usize,
                    log_probability,
                    strand,
                    motif,
                });
            }
        };
        let counted = self
            .scratch
            .with(|scratch| match self.compiled.borrow_dependent() {
                Engine::Pattern(pattern) => {
                    let memory =
                        Allowance(None).grow(scratch, pattern.recommended_stream_size())?;
                    let mut stream = Stream::new(pattern, memory)?;
                    if only_counts {
                        return Ok(Some(stream.count(codes)));
                    }
                    stream.feed(codes, |found| {
                        keep(
                            found.start,
                            found.end,
                            found.log_probability,
                            found.strand,
                            0,
                        );
                        ControlFlow::Continue(())
                    });
                    Ok(None)
                }
                Engine::Motifs(set) => {
                    let ScanOptions {
                        min_length,
                        max_length,
                        ..
                    } = self.options;
                    let lengths = min_length.unwrap_or(0)..=max_length.unwrap_or(usize::MAX);
                    set.scan(
                        codes,
                        Allowance(None).grow(scratch, set.scratch_size())?,
                        |found| {
                            if lengths.contains(&found.text.len()) {
                                let strand = if found.reverse {
                                    Strand::Reverse
                                } else {
                                    Strand::Forward
                                };
                                keep(
                                    found.start,
                                    found.end,
                                    found.log_probability,
                                    strand,
                                    found.motif,
                                );
                            }
                            ControlFlow::Continue(())
                        },
                    )?;
                    Ok(None)
                }
            })?;
        Ok(counted.unwrap_or(count))
    }

    /// Writes an image of the model with its scan table, whole or not at all. With a limit on
    /// `memory`, the table is cut so that the image takes no more bytes than that.
    pub fn save_image(&self, path: impl AsRef<Path>, memory: Option<usize>) -> Result<()> {
        let Engine::Pattern(compiled) = self.compiled.borrow_dependent() else {
            return Err(
                Failure::usage("an image holds the table of one model, at a --threshold").into(),
            );
        };
        let (model, store) = (self.contents().automaton()?, Store::default());
        let pattern =
            jobs::image_pattern(model, self.options.over(compiled.options()), memory, &store)?;
        let image = Writer::with_pattern(model, &pattern)?;
        jobs::check_image(&image, Some(&pattern), memory, false)?;
        save_bytes(
            path.as_ref(),
            &jobs::image_bytes(&image, &self.contents().name)?,
        )
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scanner({:?}, {:?})", self.contents().name, self.options)
    }
}
