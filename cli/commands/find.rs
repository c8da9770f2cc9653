//! `kmps find`: the sites of noisy patterns.

use std::ops::ControlFlow;
use std::path::PathBuf;

use kmps_core::find::{Finder, PatternSet, Reads, Site, Stream};
use kmps_core::scan::Strand;
use kmps_host::failure::Result;
use kmps_host::input::Records;
use kmps_host::memory::{Store, allocate};
use kmps_host::model_file::ModelFile;

use crate::args::{Common, InputArgs, ModelArgs, PatternArgs, QualityArgs, ThresholdArgs};
use crate::batch::{self, Rows, Source, Streamer};
use crate::output::{Table, bed};
use crate::report::Outcome;

const COLUMNS: &[&str] = &[
    "record",
    "start",
    "end",
    "pattern",
    "bits",
    "strand",
    "confidence",
];
/// The symbols of a long record that are fed at a time: many blocks, and little memory.
const CHUNK: usize = 1 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// Sequences in FASTA, HMMER3 profiles, motifs, the output of fit, an image, or a model
    patterns: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    threshold: ThresholdArgs,
    /// Search for the reverse complements too
    #[arg(long)]
    both_strands: bool,
    /// Let a pattern compete only with itself, so that sites of different patterns may overlap
    #[arg(long)]
    each: bool,
    /// For a model whose matches have no longest: the longest that counts
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Print BED6, sorted by start within each record, with the bits as the score
    #[arg(long)]
    bed: bool,
    #[command(flatten)]
    compile: PatternArgs,
    #[command(flatten)]
    qualities: QualityArgs,
    #[command(flatten)]
    load: ModelArgs,
}

struct Printer<'p> {
    set: PatternSet<'p>,
    /// `None` for BED.
    table: Option<Table>,
}

impl Printer<'_> {
    /// Prints the sites of one record.
    fn print(&self, record: &[u8], sites: &mut [Site], out: &mut Vec<u8>) {
        if self.table.is_none() {
            sites.sort_by_key(|site| site.start);
        }
        for &mut Site {
            start,
            end,
            pattern,
            bits,
            strand,
            confidence,
            ..
        } in sites
        {
            let (name, reverse) = (self.set.name(pattern), strand == Strand::Reverse);
            let Some(table) = &self.table else {
                bed::Feature {
                    chrom: record,
                    start,
                    end,
                    name,
                    score: bits.into(),
                    reverse,
                }
                .write(out);
                continue;
            };
            let mut row = table.row(out);
            row.text(record)
                .integer(start)
                .integer(end)
                .text(name)
                .fixed(bits.into(), 2);
            row.text(if reverse { "-" } else { "+" })
                .fixed(confidence.into(), 4);
        }
    }
}

fn keep_in(sites: &mut Vec<Site>) -> impl FnMut(Site) -> ControlFlow<()> {
    |site| {
        sites.push(site);
        ControlFlow::Continue(())
    }
}

/// The sites of a record that is too long to hold, and that starts with `head`.
fn find_in_long(
    finder: &Finder<'_>,
    head: &[u8],
    records: &mut Records<'_>,
    scratch: &mut [u8],
) -> Result<Vec<Site>> {
    let (mut memory, mut sites, mut chunk) =
        (allocate(finder.stream_size())?, Vec::new(), head.to_vec());
    let mut stream = Stream::new(finder, &mut memory)?;
    while !chunk.is_empty() {
        stream.feed(Reads::one(&chunk), scratch, keep_in(&mut sites))?;
        chunk.clear();
        records.append(&mut chunk, CHUNK)?;
    }
    stream.finish(scratch, keep_in(&mut sites))?;
    Ok(sites)
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let (store, file) = (Store::default(), ModelFile::read(&args.patterns)?);
    let (patterns, set) = (args.compile).load(
        &file,
        &args.load.reader(),
        (args.both_strands, args.max_length),
        &store,
    )?;
    let mut options = args.threshold.options();
    options.each = args.each;
    let finder = patterns.finder(&set, &options)?;
    let records = args.input.open(patterns.alphabet(&store)?.as_ref())?;
    let table = match args.bed {
        true => bed::start(common).map(|()| None)?,
        false => Some(Table::start(common, COLUMNS)?),
    };
    let printer = Printer { set, table };
    let scratch = || common.roomy_arena(finder.scratch_size(), finder.recommended_size());

    let mut long = |head: &[u8], records: &mut Records<'_>, rows: &mut Rows| {
        let mut sites = find_in_long(&finder, head, records, &mut scratch()?)?;
        printer.print(records.name(), &mut sites, &mut rows.text);
        Ok(())
    };
    // A record's qualities come after all its bases, so with those it is held whole.
    let (source, long): (_, Option<Streamer<'_, Rows>>) = match args.qualities.qualities {
        true => (Source::of_reads(records, &args.qualities), None),
        false => (records.into(), Some(&mut long)),
    };
    batch::print_rows(source, common, long, |queue| {
        let (mut scratch, mut sites) = (scratch()?, Vec::new());
        queue.run_together(|all, reads, rows| {
            sites.clear();
            finder.find(all, &mut scratch, keep_in(&mut sites))?;
            for sites in sites.chunk_by_mut(|a, b| a.read == b.read) {
                printer.print(reads[sites[0].read].name, sites, &mut rows.text);
            }
            Ok(())
        });
        Ok(())
    })
}
