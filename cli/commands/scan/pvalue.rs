//! The options that set a motif's threshold by a P-value.

use clap::Args;
use kmps_host::failure::{Failure, Result};
use kmps_host::motifs::{Background, Cutoff};

use crate::args::probability;

const ONE_THRESHOLD: &str = "give one of -p (the least probability of a match under the motif) \
    and --pvalue (the chance of a match in random text)";

#[derive(Args, Clone, Debug, Default)]
pub struct PvalueArgs {
    /// For motifs, in place of -p: the chance that a place in random text may match, on each strand
    #[arg(long, value_name = "CHANCE", value_parser = probability, allow_negative_numbers = true)]
    pub pvalue: Option<f64>,

    /// That random text: `uniform` (the default), `motif-file` (a MEME file's own), or each
    /// letter's frequency, as in 0.3,0.2,0.2,0.3 for A, C, G and T
    #[arg(long, value_name = "FREQUENCIES", value_parser = background, requires = "pvalue")]
    pub background: Option<Background>,
}

impl PvalueArgs {
    /// The cutoff that `--pvalue` gives, or else `-p`.
    pub fn cutoff(&self, p: Option<f64>) -> Result<Cutoff<'_>> {
        let background = self.background.as_ref().unwrap_or(&Background::Uniform);
        match (p, self.pvalue) {
            (Some(p), None) => Ok(Cutoff::Probability(p)),
            (None, Some(pvalue)) => Ok(Cutoff::Pvalue(pvalue, background)),
            _ => Err(Failure::usage(ONE_THRESHOLD)),
        }
    }
}

fn background(text: &str) -> std::result::Result<Background, &'static str> {
    let frequency = |word: &str| {
        word.trim()
            .parse()
            .ok()
            .filter(|f| *f > 0.0 && f64::is_finite(*f))
    };
    match text.to_ascii_lowercase().as_str() {
        "uniform" => Ok(Background::Uniform),
        "motif-file" => Ok(Background::MotifFile),
        list => (list.split(',').map(frequency).collect::<Option<_>>())
            .map(Background::Frequencies)
            .ok_or("expected uniform, motif-file, or numbers above 0 such as 0.3,0.2,0.2,0.3"),
    }
}
