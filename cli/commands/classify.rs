//! `kmps classify`.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use kmps_core::Model;
use kmps_core::classify::{Options, classify, classify_size};
use kmps_core::model::Spelling;

use crate::args::Common;
use crate::args::InputArgs;
use crate::args::ModelArgs;
use crate::batch::{self, Queue, Rows};
use crate::output::Table;
use crate::report::{Outcome, warn};
use kmps_host::failure::{Failure, Result};
use kmps_host::input::Encoder;
use kmps_host::memory::Store;

#[derive(clap::Args)]
pub struct Args {
    /// A model, in any supported format; give two or more
    #[arg(short, long = "model", value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// Cut records at symbols that some model lacks, such as N, and score the pieces
    #[arg(long)]
    skip_unknown: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    load: ModelArgs,
}

/// One code for each character of `text`, even from an alphabet of bytes, so that every model sees
/// the same positions.
fn encode(model: &Model<'_>, encoder: &Encoder<'_>, text: &[u8], codes: &mut Vec<u8>) {
    codes.clear();
    if model.alphabet().spelling() != Spelling::Bytes {
        return encoder.encode(text, codes);
    }
    let is_first_byte = |byte: &&u8| !(0x80..0xC0).contains(*byte);
    codes.extend(text.iter().filter(is_first_byte));
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    if args.models.len() < 2 {
        return Err(Failure::usage("give two or more models, each with -m"));
    }
    let store = Store::default();
    let models = args
        .models
        .iter()
        .map(|path| args.load.reader().load_model(path, &store));
    let models: Vec<Model<'_>> = models.collect::<Result<_>>()?;
    let spelt = |spelling| {
        models
            .iter()
            .filter(move |m| m.alphabet().spelling() == spelling)
            .count()
    };
    if (1..models.len()).contains(&spelt(Spelling::Tokens)) {
        return Err(Failure::data(
            "some models' symbols are tokens, and others' are characters",
        ));
    }
    let first = models[0].alphabet();
    let share_codes =
        spelt(Spelling::Bytes) == models.len() || models.iter().all(|m| m.alphabet() == first);
    let mut records = args.input.open(share_codes.then_some(first))?;
    if first.spelling() == Spelling::Tokens && !share_codes {
        records.keep_words();
    }
    let encoders: Vec<_> = models
        .iter()
        .map(|model| Encoder::new(model.alphabet()))
        .collect();
    let mut options = Options::default();
    options.skip_unknown = args.skip_unknown;

    let table = Table::start(common, &["record", "model", "log_ratio"])?;
    let unplaced = AtomicU64::new(0);
    let outcome = batch::print_rows(records, common, None, |queue: &Queue<'_, '_, Rows>| {
        let mut memory = common.arena(classify_size(&models))?;
        let mut own_codes = vec![Vec::new(); if share_codes { 0 } else { models.len() }];
        queue.run(|name, record, rows| {
            for ((model, encoder), codes) in models.iter().zip(&encoders).zip(&mut own_codes) {
                encode(model, encoder, record, codes);
            }
            let codes = |place: usize| own_codes.get(place).map_or(record, Vec::as_slice);
            let readings = models
                .iter()
                .enumerate()
                .map(|(place, model)| (model, codes(place)));
            let verdict = classify(readings, &options, &mut memory)?;
            let mut row = table.row(&mut rows.text);
            row.text(name);
            if let Some(best) = verdict.best {
                row.text(args.models[best].as_os_str().as_encoded_bytes())
                    .real(verdict.log_ratio);
            } else {
                unplaced.fetch_add(1, Ordering::Relaxed);
                row.missing().missing();
            }
            Ok(())
        });
        Ok(())
    })?;
    let unplaced = unplaced.into_inner();
    if unplaced > 0 && !args.skip_unknown {
        warn(format!(
            "records that every model rules out: {unplaced}; if they have symbols outside the alphabet, try --skip-unknown"
        ));
    }
    Ok(outcome)
}
