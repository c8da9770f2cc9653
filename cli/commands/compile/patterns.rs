//! `kmps compile` for the patterns of `find` and `demux`.

use std::io::{self, Write};

use kmps_core::find::{Demultiplexer, DemuxOptions, Ends, Finder, PatternSet, SearchOptions};
use kmps_core::image::FORMAT_VERSION;
use kmps_core::model::Spelling;
use kmps_host::failure::{Failure, Result};
use kmps_host::jobs;
use kmps_host::memory::{Store, allocate};
use kmps_host::model_file::ModelFile;
use kmps_host::output_file::write_file;

use super::source::{self, Constant, in_comment};
use super::{Args, Emit};
use crate::args::Common;
use crate::report::Outcome;

// What the C API adds for each handle. `tests/find.rs` holds these to its size queries.
const CHANNEL_HANDLE: usize = 96;
const SITE_STREAM_HANDLE: usize = 112;

pub(super) fn run(args: &Args, common: &Common, emit: Emit, file: &ModelFile) -> Result<Outcome> {
    if args.threshold.is_some() || args.edits.is_some() || args.strip {
        return Err(Failure::usage(
            "-p, --read-length and --strip apply to models, not to patterns",
        ));
    }
    let (store, strands_and_length) = (Store::default(), (args.both_strands, args.max_length));
    let (patterns, set) =
        (args.pattern_options).load(file, &args.load.reader(), strands_and_length, &store)?;
    if (patterns.alphabet(&store)?).is_some_and(|alphabet| alphabet.spelling() != Spelling::Bytes) {
        let cause = "an image of patterns keeps no names of symbols, so each must be one byte; give find the model itself";
        return Err(Failure::data(cause).at(&patterns.file));
    }
    jobs::check_flash(set.image_size(), common.memory)?;
    let mut image = allocate(set.image_size())?;
    set.write_image(&mut image)?;
    let origin = args
        .model
        .file_name()
        .unwrap_or_default()
        .as_encoded_bytes();
    let constants = (emit == Emit::C).then(|| constants(&set)).transpose()?;
    write_file(args.file(), |out| match constants {
        Some(constants) => write_source(&args.name(), origin, constants, &image, out),
        None => out.write_all(&image),
    })?;
    Ok(Outcome::Done)
}

/// The sizes of the buffers that the set needs with the default options, whatever the target.
fn constants(set: &PatternSet<'_>) -> Result<Vec<Constant>> {
    let (mut calling, mut searching) = (DemuxOptions::default(), SearchOptions::default());
    (calling.ends, searching.bits) = (Ends::Start, Some(0.0));
    let demultiplexer = Demultiplexer::new(set, &calling)?;
    let mut sizes = vec![
        (
            "CHANNEL_SIZE",
            CHANNEL_HANDLE + demultiplexer.channel_size(),
            "For kmps_channel_init, with KMPS_ENDS_START, the default window and no qualities.",
        ),
        (
            "DEMUX_SCRATCH_SIZE",
            demultiplexer.scratch_size(),
            "For kmps_channel_call and kmps_demux_call, with the default window.",
        ),
    ];
    // A pattern that never scores above 0 bits cannot be searched for.
    if let Ok(finder) = Finder::new(set, &searching) {
        sizes.push((
            "SITE_STREAM_SIZE",
            SITE_STREAM_HANDLE + finder.stream_size(),
            "For kmps_site_stream_init, with no qualities.",
        ));
        sizes.push((
            "FIND_SCRATCH_SIZE",
            finder.scratch_size(),
            "The least for kmps_site_stream_feed and kmps_finder_find.",
        ));
    }
    let sizes = sizes
        .into_iter()
        .map(|(name, size, meaning)| (name, size.next_multiple_of(8), meaning));
    let all = [
        (
            "IMAGE_SIZE",
            set.image_size(),
            "The length of the image, for kmps_patterns_load.",
        ),
        ("PATTERNS", set.count(), "The number of patterns."),
    ];
    Ok(all
        .into_iter()
        .chain(sizes)
        .map(|(name, value, meaning)| (name, value, meaning.to_owned()))
        .collect())
}

fn write_source(
    name: &str,
    origin: &[u8],
    constants: Vec<Constant>,
    image: &[u8],
    out: &mut dyn Write,
) -> io::Result<()> {
    let origin = in_comment(origin);
    writeln!(
        out,
        "/* Patterns, written by `kmps compile` from {origin} in image format {FORMAT_VERSION}. Do not edit."
    )?;
    source::write_rest(name, constants, image, out)
}
