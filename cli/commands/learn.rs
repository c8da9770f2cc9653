//! `kmps learn`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use kmps_core::learn::{self, Tree};
use kmps_core::model::Symbols;

use crate::args::InputArgs;
use crate::args::{Common, probability};
use crate::output::{self, Table};
use crate::report::{Outcome, say};
use kmps_host::failure::{Failure, Result};
use kmps_host::formats::ModelReader;
use kmps_host::formats::{self, OutputFormat};
use kmps_host::input::{InputFormat, Records};
use kmps_host::learning::{self, Data, Resources, Trial, kind_name};
use kmps_host::memory::Store;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// Prediction suffix tree: contexts of any length, where they help
    #[default]
    Pst,
    /// Markov chain: every context up to --order
    Ngram,
    /// Prefix-tree automaton: exactly the records and their shares
    Ppta,
    /// A general automaton, by Baum-Welch
    Em,
    /// A hidden Markov model, by Baum-Welch
    Hmm,
    /// A deterministic automaton, by state merging
    Merge,
    /// Whichever of pst, merge, em and hmm predicts held-out records best
    Best,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Write the model here, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write; hmm implies --endless [default: hmm for --kind hmm and a FILE.json, else pfa]
    #[arg(long, value_enum, ignore_case = true, value_name = "FORMAT")]
    to: Option<OutputFormat>,
    /// The family of the model
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    kind: Kind,
    /// The longest context [default: 32 for pst, 3 for ngram]
    #[arg(long, value_name = "L")]
    order: Option<u8>,
    /// The most states; for hmm, hidden ones [default: pst 10000, em 64, hmm 8, merge 256, best 128]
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
    /// em, hmm, best: decides the random starts, and the records held out
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// em, hmm, best: the most full iterations, after the stepwise ones [default: 20]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    iterations: Option<u32>,
    /// em, hmm, best: search this many times as long for a good start [default: 1]
    #[arg(long, value_name = "FACTOR")]
    effort: Option<f64>,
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
            Kind::Em => learn::Kind::Em,
            Kind::Hmm => learn::Kind::Hmm,
            Kind::Merge => learn::Kind::Merge,
            Kind::Best => learn::Kind::Best,
        };
        options.tokens = self.tokens || self.input.input_format == InputFormat::Abbadingo;
        options.symbols = self.alphabet.as_deref().map(match options.tokens {
            true => Symbols::Tokens,
            false => Symbols::Characters,
        });
        options.endless = self.endless || self.format() == OutputFormat::Hmm;
        options.seed = self.seed;
        options.iterations = self.iterations.unwrap_or(0) as usize;
        options.effort = self.effort.unwrap_or(0.0);
        options.order = self.order.map(usize::from);
        options.max_states = self.max_states.unwrap_or(0) as usize;
        options.smoothing = self.smoothing.unwrap_or(0.0);
        options.min_frequency = self.min_frequency.unwrap_or(0.0);
        options.min_probability = self.min_probability.unwrap_or(0.0);
        options.min_ratio = self.min_ratio.unwrap_or(0.0);
        options
    }

    fn format(&self) -> OutputFormat {
        let is_hmmlearns = self.kind == Kind::Hmm && is_json(self.output.as_deref());
        self.to.unwrap_or(if is_hmmlearns {
            OutputFormat::Hmm
        } else {
            OutputFormat::Pfa
        })
    }
}

pub(super) fn is_json(path: Option<&Path>) -> bool {
    path.and_then(Path::extension)
        .is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

pub(super) fn resources(common: &Common) -> Resources {
    let mut resources = Resources::default();
    (resources.threads, resources.memory) = (common.threads(), common.memory);
    resources
}

/// All of `records`, which `input` opened.
pub(super) fn read_all(mut records: Records<'_>, input: &InputArgs) -> Result<Data> {
    let progress = output::progress("bytes read", records.progress().1);
    let mut data = Data::read(&mut records, &mut |bytes| progress.set_position(bytes))?;
    let names: Vec<_> = input
        .inputs
        .iter()
        .map(|path| path.to_string_lossy())
        .collect();
    data.source = match names.is_empty() {
        true => "standard input".to_owned(),
        false => names.join(", "),
    };
    Ok(data)
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    if let Some(path) = &args.to_tree {
        return print_tree(path, common);
    }
    if args.format() == OutputFormat::Hmm && args.kind != Kind::Hmm {
        return Err(Failure::usage("--to hmm needs --kind hmm"));
    }
    let mut records = args.input.open(None)?;
    if !args.keep_negatives {
        records.leave_out_negatives();
    }
    if args.tokens {
        records.keep_words();
    }
    let (data, store) = (read_all(records, &args.input)?, Store::default());

    let progress = output::progress("per cent learned", Some(100));
    let mut show = |done: f64| {
        progress.set_position((done * 100.0) as u64);
        if done == 1.0 {
            // Warnings may follow.
            progress.finish_and_clear();
        }
    };
    let learned = learning::learn(
        &data,
        &args.options(),
        &resources(common),
        &store,
        &mut show,
    );
    drop(progress);
    let learned = learned?;
    formats::save(&learned.model, args.format(), args.output.as_deref())?;
    if args.kind == Kind::Best {
        let has_file = args.output.as_ref().is_some_and(|path| path.is_file());
        print_trials(&learned.trials, has_file, common)?;
    }
    Ok(Outcome::Done)
}

/// A table, or messages if the model may have taken standard output.
fn print_trials(trials: &[Trial], as_table: bool, common: &Common) -> Result<()> {
    if !as_table {
        for trial in trials {
            let Trial {
                states,
                arcs,
                bits_per_symbol: bits,
                ..
            } = trial;
            let (kind, mark) = (
                kind_name(trial.kind),
                if trial.is_chosen { ", chosen" } else { "" },
            );
            say(format!(
                "{kind}: {states} states, {arcs} arcs, {bits:.5} bits a held-out symbol{mark}"
            ));
        }
        return Ok(());
    }
    let columns = &["kind", "states", "arcs", "bits_per_symbol", "chosen"];
    let (table, mut out) = (Table::start(common, columns)?, Vec::new());
    for trial in trials {
        let mut row = table.row(&mut out);
        row.text(kind_name(trial.kind))
            .integer(trial.states as u64)
            .integer(trial.arcs as u64);
        row.real(trial.bits_per_symbol).flag(trial.is_chosen);
    }
    output::print(&mut out)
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
