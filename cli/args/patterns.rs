//! The options that say how to read and compile patterns, and how to call reads.

use clap::{Args, ValueEnum};
use kmps_core::find::{self, DemuxOptions, Errors, PatternSet, SearchOptions};
use kmps_host::failure::Result;
use kmps_host::formats::ModelReader;
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;
use kmps_host::patterns::Patterns;

use super::probability;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Partial {
    /// A record's start or end may cut a pattern off
    Ends,
    /// A match may start and end at any column
    Anywhere,
}

/// Frequencies, or none for equal ones.
#[derive(Clone, Debug, Default)]
pub struct Background(pub Vec<f64>);

#[derive(Args, Clone, Debug, Default)]
pub struct PatternArgs {
    /// For sequences: the rates of substitution, insertion and deletion [default: 0.08,0.04,0.08]
    #[arg(long, value_name = "S,I,D", value_parser = errors, allow_hyphen_values = true)]
    pub errors: Option<Errors>,

    /// Each letter's frequency where there is no match, as in 0.3,0.2,0.2,0.3 for A, C, G and T
    /// [default: uniform]
    #[arg(long, value_name = "FREQUENCIES", value_parser = background)]
    pub background: Option<Background>,

    /// Let a match cover only a part of its pattern
    #[arg(long, value_enum, ignore_case = true, value_name = "WHERE")]
    pub partial: Option<Partial>,
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split(',')
        .map(|word| word.trim().parse().ok())
        .collect()
}

fn errors(text: &str) -> std::result::Result<Errors, String> {
    let Some(&[substitution, insertion, deletion]) = numbers(text).as_deref() else {
        return Err("expected three rates, such as 0.08,0.04,0.08".into());
    };
    let errors = Errors {
        substitution,
        insertion,
        deletion,
    };
    errors
        .check()
        .map(|()| errors)
        .map_err(|error| error.to_string())
}

fn background(text: &str) -> std::result::Result<Background, &'static str> {
    match numbers(text) {
        None if text.eq_ignore_ascii_case("uniform") => Ok(Background::default()),
        Some(all)
            if all
                .iter()
                .all(|frequency| *frequency > 0.0 && frequency.is_finite()) =>
        {
            Ok(Background(all))
        }
        _ => Err("expected uniform, or numbers above 0 such as 0.3,0.2,0.2,0.3"),
    }
}

impl PatternArgs {
    pub fn is_given(&self) -> bool {
        self.errors.is_some() || self.background.is_some() || self.partial.is_some()
    }

    pub fn frequencies(&self) -> &[f64] {
        self.background
            .as_ref()
            .map_or(&[], |background| &background.0)
    }

    /// The patterns of `file`, and their set.
    pub fn load<'m>(
        &self,
        file: &ModelFile,
        reader: &ModelReader,
        (both_strands, max_length): (bool, Option<usize>),
        store: &'m Store,
    ) -> Result<(Patterns<'m>, PatternSet<'m>)> {
        let mut options = find::Options::default();
        (options.background, options.both_strands) = (self.frequencies(), both_strands);
        options.max_length = max_length.unwrap_or(0);
        options.partial = match self.partial {
            None => find::Partial::None,
            Some(Partial::Ends) => find::Partial::Ends,
            Some(Partial::Anywhere) => find::Partial::Anywhere,
        };
        let patterns = Patterns::read(file, self.errors, reader, store)?;
        let set = patterns.compile(&options, store)?;
        Ok((patterns, set))
    }
}

/// The least score of a site.
#[derive(Args, Clone, Debug, Default)]
pub struct ThresholdArgs {
    /// The most chance sites a base of background text may give, on average [default: 1e-9]
    #[arg(long, value_name = "R", value_parser = probability, allow_negative_numbers = true)]
    false_rate: Option<f64>,

    /// The least score of a site, in place of --false-rate
    #[arg(
        long,
        value_name = "T",
        conflicts_with = "false_rate",
        allow_negative_numbers = true
    )]
    bits: Option<f64>,
}

impl ThresholdArgs {
    pub fn is_given(&self) -> bool {
        self.false_rate.is_some() || self.bits.is_some()
    }

    pub fn options(&self) -> SearchOptions {
        let mut options = SearchOptions::default();
        (options.bits, options.false_rate) = (self.bits, self.false_rate.unwrap_or(0.0));
        options
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Ends {
    /// Only the read's start
    Start,
    /// The start of the read or of its reverse complement
    Either,
    /// Both, with the same barcode
    Both,
}

/// How reads are called.
#[derive(Args, Clone, Debug, Default)]
pub struct CallArgs {
    /// The bases that are looked at from an end [default: 150]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    window: Option<u32>,

    /// The share of all the odds that a barcode needs [default: 0.99]
    #[arg(long, value_name = "SHARE", value_parser = probability, allow_negative_numbers = true)]
    confidence: Option<f64>,

    /// Where a barcode must be [default: either]
    #[arg(long, value_enum, ignore_case = true)]
    ends: Option<Ends>,
}

impl CallArgs {
    pub fn is_given(&self) -> bool {
        self.window.is_some() || self.confidence.is_some() || self.ends.is_some()
    }

    pub fn options(&self) -> DemuxOptions {
        let mut options = DemuxOptions::default();
        options.window = self
            .window
            .map_or(DemuxOptions::DEFAULT_WINDOW, |window| window as usize);
        options.confidence = self
            .confidence
            .map_or(DemuxOptions::DEFAULT_CONFIDENCE, |share| {
                (share as f32).max(f32::MIN_POSITIVE)
            });
        options.ends = match self.ends {
            Some(Ends::Start) => find::Ends::Start,
            Some(Ends::Both) => find::Ends::Both,
            Some(Ends::Either) | None => find::Ends::Either,
        };
        options
    }
}
