//! `kmps compile`: a model and perhaps its scan table, or patterns, as an image or as C source that holds one.

mod patterns;
mod source;

use std::ffi::OsStr;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use kmps_core::Model;
use kmps_core::image::Writer;
use kmps_core::nearest::{self, Metric};
use kmps_core::scan::{self, Pattern};

use crate::args::{Common, ModelArgs, PatternArgs, probability};
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::jobs;
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;
use kmps_host::output_file::write_file;
use kmps_host::patterns::is_only_patterns;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Emit {
    /// The bytes of the image
    Image,
    /// An aligned const array, and the sizes of the buffers that it needs
    C,
}

#[derive(clap::Args)]
#[command(
    after_help = "Here --memory is a flash budget: the table is cut so that the whole image fits it."
)]
pub struct Args {
    /// The model, in any format, or the patterns of find and demux
    model: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: c if FILE ends in .c or .h, else image]
    #[arg(long, value_enum, ignore_case = true)]
    emit: Option<Emit>,
    /// The prefix of the names in the C source [default: from FILE, or else from MODEL]
    #[arg(long, value_parser = source::identifier)]
    name: Option<String>,
    /// Leave out the names of states
    #[arg(long)]
    strip: bool,

    /// Add the table that scans for substrings of at least this probability
    #[arg(short = 'p', long, value_name = "P", value_parser = probability, allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// The fewest symbols in a match
    #[arg(long, value_name = "N", requires = "threshold")]
    min_length: Option<usize>,
    /// The most symbols in a match
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Match the reverse complement too
    #[arg(long)]
    both_strands: bool,
    /// Report only the most probable match at each end
    #[arg(long, requires = "threshold")]
    ends: bool,
    /// Fail unless the whole table fits, as kmps_pattern_load_full needs
    #[arg(long, requires = "threshold")]
    full: bool,

    /// In the C source, also give the scratch for repairing reads of up to this length
    #[arg(long, value_name = "N", requires = "edits")]
    read_length: Option<u32>,
    /// The most edits in those repairs
    #[arg(short = 'k', long, value_name = "K", requires = "read_length")]
    edits: Option<u32>,

    /// Compile profiles, motifs or a model for find and demux. Sequences always are
    #[arg(long)]
    patterns: bool,
    #[command(flatten)]
    pattern_options: PatternArgs,

    #[command(flatten)]
    load: ModelArgs,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let emit = args.emit()?;
    let store = Store::default();
    let (file, reader) = (ModelFile::read(&args.model)?, args.load.reader());
    if args.patterns || is_only_patterns(&file, &reader) {
        return patterns::run(args, common, emit, &file);
    } else if args.pattern_options.is_given() {
        return Err(Failure::usage(
            "--errors, --background and --partial apply only with --patterns",
        ));
    } else if args.threshold.is_none() && (args.both_strands || args.max_length.is_some()) {
        return Err(Failure::usage(
            "--both-strands and --max-length need --threshold, or --patterns",
        ));
    }
    let mut model = reader.load_file(&file, &store)?.into_model(&args.model)?;
    if args.strip {
        model = model.without_state_names();
    }
    let pattern = args
        .threshold
        .map(|threshold| args.pattern(&model, threshold, common, &store));
    let pattern = pattern.transpose()?;
    let image = match &pattern {
        Some(pattern) => Writer::with_pattern(&model, pattern)?,
        None => Writer::new(&model),
    };
    jobs::check_image(&image, pattern.as_ref(), common.memory, args.full)?;

    let bytes = jobs::image_bytes(&image, &args.model.to_string_lossy())?;
    let source = source::Source {
        name: &args.name(),
        origin: args.model.file_name().unwrap_or_default(),
        image: &bytes,
        model: &model,
        pattern: pattern.as_ref(),
        repair: args.repair(&model)?,
    };
    write_file(args.file(), |out| match emit {
        Emit::Image => out.write_all(&bytes),
        Emit::C => source.write(out),
    })?;
    Ok(Outcome::Done)
}

impl Args {
    fn file(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| *path != Path::new("-"))
    }

    fn emit(&self) -> Result<Emit> {
        let extension = self
            .file()
            .and_then(Path::extension)
            .and_then(OsStr::to_str);
        let emit = self.emit.unwrap_or(match extension {
            Some("c" | "h" | "cpp" | "hpp") => Emit::C,
            _ => Emit::Image,
        });
        if emit == Emit::Image && (self.name.is_some() || self.edits.is_some()) {
            Err(Failure::usage(
                "--name and --read-length apply only with --emit c",
            ))
        } else if emit == Emit::Image && self.file().is_none() && io::stdout().is_terminal() {
            Err(Failure::usage(
                "an image is not text; give -o FILE, or --emit c",
            ))
        } else {
            Ok(emit)
        }
    }

    fn name(&self) -> String {
        let stem = self.file().unwrap_or(&self.model).file_stem();
        let derived = || source::identifier_like(&stem.unwrap_or_default().to_string_lossy());
        self.name.clone().unwrap_or_else(derived)
    }

    fn pattern<'m>(
        &self,
        model: &Model<'m>,
        threshold: f64,
        common: &Common,
        store: &'m Store,
    ) -> Result<Pattern<'m>> {
        let mut options = scan::Options::new(threshold);
        (options.min_length, options.max_length) = (self.min_length.unwrap_or(0), self.max_length);
        (options.both_strands, options.ends) = (self.both_strands, self.ends);
        jobs::image_pattern(model, options, common.memory, store)
    }

    fn repair(&self, model: &Model<'_>) -> Result<Option<source::Repair>> {
        let Some((length, edits)) = self.read_length.zip(self.edits) else {
            return Ok(None);
        };
        let sizes = [Metric::Hamming, Metric::Levenshtein].map(|metric| {
            let mut options = nearest::Options::default();
            (options.edits, options.metric) = (edits as usize, metric);
            nearest::find_size(model, length as usize, &options)
        });
        if sizes.contains(&usize::MAX) {
            return Err(Failure::usage(
                "no buffer could hold that repair; lower --read-length or -k",
            ));
        }
        Ok(Some(source::Repair {
            length,
            edits,
            sizes,
        }))
    }
}
