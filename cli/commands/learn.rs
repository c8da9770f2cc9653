//! `kmps learn`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use kmps_core::Status;
use kmps_core::learn::{self, Learned, Sample, Tree};
use kmps_core::model::Symbols;

use crate::args::InputArgs;
use crate::args::{Common, probability};
use crate::output::{self, Table};
use crate::report::{Outcome, warn};
use kmps_host::failure::{Failure, Result};
use kmps_host::formats::ModelReader;
use kmps_host::formats::{self, OutputFormat};
use kmps_host::input::InputFormat;
use kmps_host::memory::{Store, allocate};

/// Records this long on average are more likely a genome or a book than a sample of strings.
const LONG_RECORD: usize = 100_000;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// Prediction suffix tree: contexts of any length, where they help
    #[default]
    Pst,
    /// Markov chain: every context up to --order
    Ngram,
    /// Prefix-tree automaton: exactly the records and their shares
    Ppta,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Write the model here, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The family of the model
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    kind: Kind,
    /// The longest context [default: 32 for pst, 3 for ngram]
    #[arg(long, value_name = "L")]
    order: Option<u8>,
    /// The most states; a pst fits itself to it [default: 10000 for pst]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_states: Option<u32>,
    /// Ignore where records start and stop, as suits a genome or a book
    #[arg(long)]
    endless: bool,
    /// The symbols, such as ACGT; any other breaks the context [default: those of the data]
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// Symbols are words between blanks, in the data and in --alphabet
    #[arg(long)]
    tokens: bool,
    /// Abbadingo: learn from the strings that are labelled negative too
    #[arg(long)]
    keep_negatives: bool,
    /// Put this floor under each probability, instead of interpolating with shorter contexts
    #[arg(long, value_name = "G", value_parser = probability)]
    smoothing: Option<f64>,
    /// pst: the least share of positions that a context must precede
    #[arg(long, value_name = "P", value_parser = probability)]
    min_frequency: Option<f64>,
    /// pst, by Learn-PSA's test: the least probability of a symbol that justifies a context
    #[arg(long, value_name = "P", value_parser = probability)]
    min_probability: Option<f64>,
    /// pst, by Learn-PSA's test: how many times likelier a context must make some symbol
    #[arg(long, value_name = "R")]
    min_ratio: Option<f64>,
    /// Learn nothing: print the suffix tree of a learned model
    #[arg(long, value_name = "MODEL", conflicts_with_all = ["inputs", "output", "kind", "order", "max_states"])]
    to_tree: Option<PathBuf>,
}

impl Args {
    fn options(&self) -> learn::Options<'_> {
        let mut options = learn::Options::default();
        options.kind = match self.kind {
            Kind::Pst => learn::Kind::SuffixTree,
            Kind::Ngram => learn::Kind::Ngram,
            Kind::Ppta => learn::Kind::PrefixTree,
        };
        options.tokens = self.tokens || self.input.input_format == InputFormat::Abbadingo;
        options.symbols = self.alphabet.as_deref().map(match options.tokens {
            true => Symbols::Tokens,
            false => Symbols::Characters,
        });
        options.endless = self.endless;
        options.order = self.order.map(usize::from);
        options.max_states = self.max_states.unwrap_or(0) as usize;
        options.smoothing = self.smoothing.unwrap_or(0.0);
        options.min_frequency = self.min_frequency.unwrap_or(0.0);
        options.min_probability = self.min_probability.unwrap_or(0.0);
        options.min_ratio = self.min_ratio.unwrap_or(0.0);
        options
    }

    /// The text of all records, and where each ends.
    fn read(&self) -> Result<(Vec<u8>, Vec<usize>)> {
        let mut records = self.input.open(None)?;
        if !self.keep_negatives {
            records.leave_out_negatives();
        }
        if self.tokens {
            records.keep_words();
        }
        let progress = output::progress("bytes read", records.progress().1);
        let (mut text, mut ends) = (Vec::new(), Vec::new());
        while records.next_record()? {
            loop {
                let want = text.len() + (1 << 20);
                let ended = records.append(&mut text, want)?;
                progress.set_position(records.progress().0);
                if ended {
                    break;
                }
            }
            ends.push(text.len());
        }
        Ok((text, ends))
    }

    /// Names the input, or the option at fault.
    fn explain(&self, error: kmps_core::Error) -> Failure {
        let names: Vec<_> = self
            .input
            .inputs
            .iter()
            .map(|p| p.to_string_lossy())
            .collect();
        match error.status() {
            Status::InvalidArgument => error.into(),
            Status::InvalidModel => Failure::usage(error).at("--alphabet"),
            _ if names.is_empty() => Failure::from(error).at("standard input"),
            _ => Failure::from(error).at(names.join(", ")),
        }
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    if let Some(path) = &args.to_tree {
        return print_tree(path, common);
    }
    let options = args.options();
    let (text, ends) = args.read()?;
    let sample = Sample::records(&text, &ends)?;
    let size = learn::learn_size(&sample, &options).map_err(|error| args.explain(error))?;
    let mut scratch = common.arena(size)?;

    let progress = output::progress("per cent learned", Some(100));
    let mut show = |done: f64| progress.set_position((done * 100.0) as u64);
    let learned = learn::learn_with_progress(&sample, &options, &mut scratch, &mut show);
    drop(progress);
    let learned = learned.map_err(|error| args.explain(error))?;
    warn_of_surprises(args, &learned, ends.len());

    let mut memory = allocate(learned.model_size())?;
    let model = learned.model(&mut memory)?;
    formats::save(&model, OutputFormat::Pfa, args.output.as_deref())?;
    Ok(Outcome::Done)
}

fn warn_of_surprises(args: &Args, learned: &Learned<'_>, records: usize) {
    let (used, skipped) = (learned.symbols_used(), learned.symbols_skipped());
    let all = used + skipped;
    if skipped > 0 && args.kind == Kind::Ppta {
        warn(format!(
            "records with symbols outside the alphabet were left out: {skipped} of {all} symbols"
        ));
    } else if skipped > all / 10 {
        warn(format!(
            "{skipped} of {all} symbols are outside the alphabet, and were skipped"
        ));
    }
    if !args.endless && args.kind != Kind::Ppta && all / records >= LONG_RECORD {
        warn("the records are long, so the model will hardly ever stop; --endless may suit better");
    }
}

/// A row for each node and outcome. The root has no parent, and the symbol of stopping is empty.
fn print_tree(path: &Path, common: &Common) -> Result<Outcome> {
    let store = Store::default();
    let model = ModelReader::default().load_model(path, &store)?;
    let mut memory = common.arena(Tree::size(&model))?;
    let tree = Tree::new(&model, &mut memory).map_err(|error| {
        let cause = error.cause().to_string_lossy();
        match error.state().and_then(|state| model.state_name(state)) {
            Some(name) => {
                Failure::data(format!("state {}: {cause}", String::from_utf8_lossy(name)))
            }
            None => Failure::data(cause),
        }
        .at(path.display())
    })?;

    let table = Table::start(common, &["context", "parent", "symbol", "probability"])?;
    let (alphabet, mut out) = (model.alphabet(), Vec::new());
    let name = |node| tree.name(node).collect::<Vec<u8>>();
    for node in 0..tree.nodes() {
        let (context, parent) = (name(node), tree.parent(node).map(name));
        let outcomes = alphabet.count() + usize::from(!model.is_endless());
        for (outcome, &probability) in tree.probabilities(node)[..outcomes].iter().enumerate() {
            let mut row = table.row(&mut out);
            row.text(&context);
            match &parent {
                Some(parent) => row.text(parent),
                None => row.missing(),
            };
            row.text(alphabet.name(outcome as u8)).real(probability);
        }
        output::print_when_full(&mut out)?;
    }
    output::print(&mut out)?;
    Ok(Outcome::Done)
}
