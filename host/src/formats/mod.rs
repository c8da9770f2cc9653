//! Reading and writing machines, in every format. A file is read whole and cleaned ([`ModelFile`]), its
//! format is told from its content (`detect`), and that format's module builds the model.

mod arpa;
mod build;
mod detect;
mod dot;
mod grammar;
mod hmm;
pub mod hmmer;
mod list;
mod near_miss;
mod openfst;
mod pautomac;
mod pfa;
mod state_ids;
mod symbols;
mod tiny;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use kmps_core::Model;
use kmps_core::grammar::Grammar;
use kmps_core::image::Image;

pub use openfst::{LabelKind, OpenfstOptions, WeightKind};
pub use symbols::SymbolKind;

use crate::failure::{Failure, Result};
use crate::memory::Store;
use crate::model_file::ModelFile;
use crate::motifs::{MotifChoice, Motifs};
use crate::output_file::OutputFile;
use log::warn;

/// The formats that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[allow(missing_docs, reason = "the tool would print each one in its help")]
#[non_exhaustive]
pub enum Format {
    Pfa,
    Image,
    Pautomac,
    Openfst,
    Hmm,
    Hmmer,
    Arpa,
    #[cfg_attr(feature = "clap", value(aliases = ["transfac", "cisbp", "uniprobe", "hocomoco", "encode", "homer", "pfm"]))]
    Jaspar,
    Meme,
    Grammar,
    Transducer,
    Dfa,
    List,
}

/// The formats that are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum OutputFormat {
    /// The model's own text, which loses nothing
    #[default]
    Pfa,
    /// An OpenFst text acceptor; with -o FILE, its symbol table goes to FILE.syms
    Openfst,
    /// A Graphviz drawing
    Dot,
    /// hmmlearn's JSON, for an endless HMM
    Hmm,
}

/// What a file holds. The kinds that few commands use come as text, for those to parse.
#[allow(clippy::large_enum_variant, reason = "a command holds one or two")]
pub enum Machine<'m> {
    Automaton {
        model: Model<'m>,
        /// The image that the model is in, which may also hold a scan table.
        image: Option<Image<'m>>,
    },
    Motifs(Motifs<'m>),
    Grammar(Grammar<'m>),
    Transducer(ModelFile),
    Dfa(ModelFile),
}

impl<'m> Machine<'m> {
    /// The kind, for a message.
    pub fn kind(&self) -> &'static str {
        match self {
            Machine::Automaton { .. } => "an automaton",
            Machine::Motifs(_) => "a motif file",
            Machine::Grammar(_) => "a grammar",
            Machine::Transducer(_) => "a transducer",
            Machine::Dfa(_) => "a DFA",
        }
    }

    /// The failure of a command that needs another kind, which `needed` names as `kind` does.
    pub fn misfit(&self, path: &Path, needed: impl Display) -> Failure {
        let commands = match self {
            Machine::Grammar(_) => " (score, sample and consensus take one)",
            Machine::Transducer(_) => " (translate takes one)",
            Machine::Dfa(_) => " (combine --dfa takes one)",
            _ => "",
        };
        let kind = self.kind();
        let cause = format!("is {kind}{commands}, and this command needs {needed}");
        Failure::data(cause).at(path.display())
    }

    /// The automaton that was loaded from `path`.
    pub fn into_model(self, path: &Path) -> Result<Model<'m>> {
        match self {
            Machine::Automaton { model, .. } => Ok(model),
            Machine::Motifs(motifs) => motifs.model(),
            _ => Err(self.misfit(path, "an automaton")),
        }
    }
}

/// How to read the files of machines.
#[derive(Clone, Debug, Default)]
pub struct ModelReader {
    /// The format, if the content should not decide.
    pub format: Option<Format>,
    /// Scale the initial weights, and those of each state, to sum to 1.
    pub normalize: bool,
    /// Read a weight that is too small for an `f64` as 0, and do not refuse the file.
    pub drop_tiny: bool,
    /// Whether symbols are characters or tokens, where the format does not say.
    pub spelling: Option<SymbolKind>,
    /// OpenFst: the symbol table, if it is not `MODEL.syms`.
    pub isymbols: Option<PathBuf>,
    /// OpenFst: whether a fourth column is a weight, and not an output label.
    pub acceptor: Option<bool>,
    pub openfst: OpenfstOptions,
    pub motifs: MotifChoice,
}

impl ModelReader {
    /// The automaton in the file at `path`, or a failure that says what the file holds instead.
    pub fn load_model<'m>(&self, path: &Path, store: &'m Store) -> Result<Model<'m>> {
        self.load(path, store)?.into_model(path)
    }

    /// The machine in the file at `path`. Warns if it is an automaton that loses mass.
    pub fn load<'m>(&self, path: &Path, store: &'m Store) -> Result<Machine<'m>> {
        self.load_file(&ModelFile::read(path)?, store)
    }

    /// The same, for a file that has been read.
    pub fn load_file<'m>(&self, file: &ModelFile, store: &'m Store) -> Result<Machine<'m>> {
        let format = self.format_of(file)?;
        let machine = self.parse_as(format, file, store)?;
        if !matches!(machine, Machine::Motifs(_))
            && format != Format::Hmmer
            && self.motifs != MotifChoice::default()
        {
            let cause =
                "not a file of motifs, so --motif, --matrix and --pseudocount do not apply to it";
            warn!("{}: {cause}", file.name);
        }
        if let Machine::Automaton { model, .. } = &machine {
            let rounding = if format == Format::Arpa {
                arpa::ROUNDING
            } else {
                0.0
            };
            let way_out = match format {
                _ if self.normalize => None,
                Format::Image => None,
                Format::Openfst => Some(openfst::WAYS_TO_SCALE),
                _ => Some("--normalize scales them"),
            };
            build::warn_of_lost_mass(file, model, rounding, way_out);
        }
        if let Machine::Grammar(grammar) = &machine {
            grammar::warn_if_inconsistent(file, grammar);
        }
        Ok(machine)
    }

    /// The machine in `file`, with no warning.
    pub fn parse<'m>(&self, file: &ModelFile, store: &'m Store) -> Result<Machine<'m>> {
        self.parse_as(self.format_of(file)?, file, store)
    }

    fn format_of(&self, file: &ModelFile) -> Result<Format> {
        self.format.map_or_else(|| detect::detect(file), Ok)
    }

    fn parse_as<'m>(
        &self,
        format: Format,
        file: &ModelFile,
        store: &'m Store,
    ) -> Result<Machine<'m>> {
        let job = build::Job {
            reader: self,
            file,
            store,
        };
        let model = match format {
            Format::Pfa => pfa::read(&job)?,
            Format::Pautomac => pautomac::read(&job)?,
            Format::Openfst => openfst::read(&job)?,
            Format::Hmm => hmm::read(&job)?,
            Format::Hmmer => hmmer::model(&job)?,
            Format::Arpa => arpa::read(&job)?,
            Format::List => list::read(&job)?,
            Format::Jaspar | Format::Meme => {
                return self.motifs.load(file, format, store).map(Machine::Motifs);
            }
            Format::Image => return open_image(file, store),
            Format::Grammar => return grammar::read(&job).map(Machine::Grammar),
            Format::Transducer => return Ok(Machine::Transducer(file.clone())),
            Format::Dfa => return Ok(Machine::Dfa(file.clone())),
        };
        Ok(Machine::Automaton { model, image: None })
    }
}

fn open_image<'m>(file: &ModelFile, store: &'m Store) -> Result<Machine<'m>> {
    if kmps_core::image::holds_patterns(file.bytes()) {
        return Err(file.fault("holds patterns (find and demux take those), and not a model"));
    }
    let aligned = store.keep(file.bytes().len())?;
    aligned.copy_from_slice(file.bytes());
    let image = Image::open(aligned).map_err(|error| file.explain(error))?;
    image.pattern().map_err(|error| file.explain(error))?;
    Ok(Machine::Automaton {
        model: image.model(),
        image: Some(image),
    })
}

/// Writes `model` as text.
pub fn write(model: &Model<'_>, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
    match format {
        OutputFormat::Pfa => pfa::write(model, out),
        OutputFormat::Openfst => {
            if model.alphabet().is_custom() {
                warn!(
                    "OpenFst's text cannot hold the alphabet's own complements, aliases and case"
                );
            }
            openfst::write(model, out)
        }
        OutputFormat::Dot => dot::write(model, out),
        OutputFormat::Hmm => hmm::write(model, out),
    }
}

/// Writes `model` to a file, atomically, or with no path to standard output.
pub fn save(model: &Model<'_>, format: OutputFormat, path: Option<&Path>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    write(model, format, &mut file).map_err(|error| file.fault(error))?;
    // Neither file is replaced unless both can be written.
    if let Some(path) = path.filter(|_| format == OutputFormat::Openfst && file.is_ordinary()) {
        let mut table = OutputFile::create(Some(&openfst::table_path(path)))?;
        openfst::write_table(model, &mut table).map_err(|error| table.fault(error))?;
        file.flush().map_err(|error| file.fault(error))?;
        table.commit()?;
    }
    file.commit()
}
