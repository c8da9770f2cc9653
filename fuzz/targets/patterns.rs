//! Files of patterns: whatever opens must compile or be refused, and then search and call.

use std::ops::ControlFlow;

use kmps_core::find::{
    Demultiplexer, DemuxOptions, Ends, Finder, Options, Partial, Reads, SearchOptions,
};
use kmps_host::formats::ModelReader;
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;
use kmps_host::patterns::{Contents, Patterns, write_fitted};

/// Searching takes longer than this is worth, and only repeats what short patterns do.
const MOST_SCRATCH: usize = 1 << 17;
const READ: &[u8] = b"ACGTTGCANACGGATTACA";

/// The text's length chooses the options, so that a seed is an ordinary file.
pub fn run(text: &[u8]) {
    let (store, reader) = (Store::default(), ModelReader::default());
    let Ok(file) = ModelFile::from_reader("patterns", text) else {
        return;
    };
    let Ok(patterns) = Patterns::read(&file, None, &reader, &store) else {
        return;
    };
    if matches!(&patterns.contents, Contents::Profiles(all) if all[0].nodes.len() < 20) {
        reader.parse(&file, &store).ok();
    }
    let mut options = Options::default();
    (options.both_strands, options.max_length) = (text.len().is_multiple_of(2), 8);
    options.partial = [Partial::None, Partial::Ends, Partial::Anywhere][text.len() % 3];
    let set = match patterns.compile(&options, &store) {
        Ok(set) => set,
        Err(failure) => return assert!(failure.to_string().len() < 1000, "{failure}"),
    };
    if let Contents::Sequences(all) = &patterns.contents {
        write_fitted(all, &mut Vec::new()).unwrap();
    }

    let (mut searching, mut calling) = (SearchOptions::default(), DemuxOptions::default());
    (searching.bits, calling.ends) = (Some(0.5), Ends::Start);
    if let Some(finder) = Finder::new(&set, &searching)
        .ok()
        .filter(|finder| finder.scratch_size() < MOST_SCRATCH)
    {
        let check = |site: kmps_core::find::Site| {
            assert!(
                site.start < site.end && site.end <= READ.len() as u64 && site.bits > 0.49,
                "{site:?}"
            );
            ControlFlow::Continue(())
        };
        finder
            .find(
                Reads::one(READ),
                &mut vec![0xA5; finder.scratch_size()],
                check,
            )
            .unwrap();
    }
    let demultiplexer = Demultiplexer::new(&set, &calling).unwrap();
    let check = |_, call: kmps_core::find::Call| {
        assert!((0.0..=1.0).contains(&call.confidence) && !call.bits.is_nan())
    };
    demultiplexer
        .call(
            Reads::one(READ),
            &mut vec![0xA5; demultiplexer.scratch_size()],
            check,
        )
        .unwrap();
}
