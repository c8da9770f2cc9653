//! `kmps info`.

use std::path::PathBuf;

use kmps_core::grammar::Grammar;
use kmps_core::image::Writer;
use kmps_core::model::pfa::Escaped;
use kmps_core::model::{Alphabet, Spelling};
use kmps_core::scan::{self, Pattern};
use kmps_core::{Model, Status, bounds};

use crate::args::ModelArgs;
use crate::args::{Common, probability};
use crate::output::{self, Row, Table};
use crate::report::{Outcome, warn};
use kmps_host::failure::{Failure, Result};
use kmps_host::formats::Machine;
use kmps_host::memory::Store;

/// The memory in which a scan table is tried, unless `--memory` says otherwise.
const USUAL_SCAN_BYTES: usize = 16 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// The model or grammar, in any supported format
    model: PathBuf,
    /// Add the length bounds, and the memory needs of a scan, for this threshold
    #[arg(short = 'p', long, value_name = "P", value_parser = probability)]
    threshold: Option<f64>,
    /// The scan's maximum match length
    #[arg(long, value_name = "N", requires = "threshold")]
    max_length: Option<usize>,
    /// The scan also matches the reverse complement
    #[arg(long, requires = "threshold")]
    both_strands: bool,
    /// The seed of the sampled bound
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The chance that the sampled bound is too low [default: 0.001]
    #[arg(long, value_name = "P", value_parser = probability, requires = "threshold")]
    error_probability: Option<f64>,
    #[command(flatten)]
    load: ModelArgs,
}

/// Rows of a name and a value.
struct Facts {
    table: Table,
    rows: Vec<u8>,
}

impl Facts {
    fn row(&mut self, name: &str) -> Row<'_> {
        let mut row = self.table.row(&mut self.rows);
        row.text(name);
        row
    }

    fn count(&mut self, name: &str, count: usize) {
        self.row(name).integer(count as u64);
    }

    /// A whole number that may be huge or infinite.
    fn length(&mut self, name: &str, length: f64) {
        match length < 1e15 {
            true => self.row(name).integer(length as u64),
            false => self.row(name).real(length),
        };
    }

    fn alphabet(&mut self, alphabet: &Alphabet<'_>) {
        let names =
            (0..alphabet.count() as u8).map(|symbol| Escaped(alphabet.name(symbol)).to_string());
        self.count("symbols", alphabet.count());
        self.row("alphabet")
            .text(names.collect::<Vec<_>>().join(" "));
        self.row("tokens")
            .flag(alphabet.spelling() == Spelling::Tokens);
    }

    fn mass(&mut self, log_mass: f64) {
        self.row("mass").real(log_mass.exp());
        self.row("log_mass").real(log_mass);
    }

    fn grammar(&mut self, grammar: &Grammar<'_>) {
        self.row("kind").text("grammar");
        self.count("nonterminals", grammar.nonterminals());
        self.count("rules", grammar.rule_count());
        self.row("start")
            .text(grammar.name(grammar.start()).unwrap_or_default());
        self.alphabet(grammar.alphabet());
        self.row("consistent").flag(grammar.is_consistent());
        self.mass(grammar.log_mass());
    }

    fn model(&mut self, model: &Model<'_>) {
        self.row("kind").text("automaton");
        self.count("states", model.states());
        self.count("arcs", model.arc_count());
        self.alphabet(model.alphabet());
        self.row("deterministic").flag(model.is_deterministic());
        self.row("endless").flag(model.is_endless());
        self.row("loses_mass").flag(model.loses_mass());
        self.count("image_bytes", Writer::new(model).size());
    }

    fn lengths(&mut self, args: &Args, model: &Model<'_>) -> Result<()> {
        let mut options = bounds::Options::default();
        (options.threshold, options.seed) = (args.threshold.unwrap_or_default(), args.seed);
        options.error_probability = args.error_probability.unwrap_or_default();
        // `--memory` describes the scan, which may be for a device far too small for this work.
        let mut memory = kmps_host::memory::allocate(bounds::lengths_size(model))?;
        let lengths = match bounds::lengths(model, &options, &mut memory) {
            Err(error) if error.status() == Status::NoConvergence => {
                warn(format_args!(
                    "{}: no lengths: {error}",
                    args.model.display()
                ));
                return Ok(());
            }
            lengths => lengths?,
        };
        self.mass(lengths.log_mass);
        self.row("mean_length").real(lengths.mean);
        self.row("length_variance").real(lengths.variance);
        if args.threshold.is_some() {
            self.length("chebyshev_bound", lengths.chebyshev);
            self.length("state_count_bound", lengths.state_count);
            self.length("tail_bound", lengths.tail);
            self.length("sampled_bound", lengths.sampled);
            self.length("window", lengths.window);
        }
        Ok(())
    }

    fn scan(&mut self, common: &Common, model: &Model<'_>, options: &scan::Options) -> Result<()> {
        let least = Pattern::size(model, options);
        let mut memory = common.roomy_arena(least, least.saturating_add(USUAL_SCAN_BYTES))?;
        let pattern = match Pattern::compile(model, options, &mut memory) {
            Err(error) if error.status() == Status::Unbounded => {
                warn("matches may be of any length, so a scan needs --max-length");
                return Ok(());
            }
            pattern => pattern?,
        };
        self.count("scan_least_bytes", least);
        self.row("scan_engine").text(pattern.engine_name());
        self.count("scan_table_rows", pattern.table_rows());
        self.count("scan_table_bytes", pattern.table_bytes());
        self.row("scan_table_full").flag(pattern.is_full());
        self.count("scan_stream_bytes", pattern.stream_size());
        Ok(())
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let store = Store::default();
    let machine = args.load.reader().load(&args.model, &store)?;
    let mut facts = Facts {
        table: Table::start(common, &["name", "value"])?,
        rows: Vec::new(),
    };
    match machine {
        Machine::Grammar(_) if args.threshold.is_some() => {
            return Err(
                Failure::data("is a grammar, and -p needs an automaton").at(args.model.display())
            );
        }
        Machine::Grammar(grammar) => facts.grammar(&grammar),
        Machine::Motifs(motifs) if motifs.models.len() > 1 && args.threshold.is_none() => {
            facts.row("kind").text("motifs");
            facts.count("motifs", motifs.models.len());
            facts.row("ids").text(motifs.ids.join(" "));
        }
        machine => {
            let model = machine.into_model(&args.model)?;
            facts.model(&model);
            facts.lengths(args, &model)?;
            if let Some(threshold) = args.threshold {
                let mut options = scan::Options::new(threshold);
                (options.max_length, options.both_strands) = (args.max_length, args.both_strands);
                facts.scan(common, &model, &options)?;
            }
        }
    }
    output::print(&mut facts.rows)?;
    Ok(Outcome::Done)
}
