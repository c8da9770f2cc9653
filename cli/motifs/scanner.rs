//! The motif side of `kmps scan`: thresholds from `-p` or `--pvalue`, and the compiled set.

use clap::Args;
use kmps_core::motif::{self, MotifSet, Options, Scale, Threshold};

use super::{Motifs, some_of};
use crate::args::probability;
use crate::failure::{Failure, Result, say, warn};
use crate::memory::{Store, allocate};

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

#[derive(Clone, Debug)]
pub enum Background {
    Uniform,
    MotifFile,
    Frequencies(Vec<f64>),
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

/// Motifs ready for scanning.
pub struct Scanner<'m> {
    pub set: MotifSet<'m>,
    ids: &'m [String],
}

impl Scanner<'_> {
    /// What goes in the `motif` column, which exists when there are several.
    pub fn id(&self, motif: usize) -> Option<&[u8]> {
        (self.ids.len() > 1).then(|| self.ids[motif].as_bytes())
    }
}

impl PvalueArgs {
    /// The frequency of each letter, or nothing for uniform.
    fn frequencies<'a>(&'a self, motifs: &'a Motifs<'_>) -> Result<&'a [f64]> {
        let letters = motifs.models[0].alphabet().count();
        let cause = match &self.background {
            None | Some(Background::Uniform) => return Ok(&[]),
            Some(Background::Frequencies(all)) if all.len() == letters => return Ok(all),
            Some(Background::Frequencies(all)) => {
                format!(
                    "there are {letters} letters, and --background gives {}",
                    all.len()
                )
            }
            Some(Background::MotifFile) if motifs.background.is_empty() => {
                "no background is stated; give --background the frequencies".into()
            }
            Some(Background::MotifFile) => return Ok(&motifs.background),
        };
        Err(Failure::usage(cause).at(&motifs.file))
    }

    /// Compiles `motifs` for `--pvalue`, printing the thresholds it comes to, or else for `-p`.
    pub fn scanner<'m>(
        &self,
        motifs: &'m Motifs<'_>,
        p: Option<f64>,
        both_strands: bool,
        store: &'m Store,
    ) -> Result<Scanner<'m>> {
        let in_file = |error| Failure::from(error).at(&motifs.file);
        let mut options = Options::default();
        options.both_strands = both_strands;
        let thresholds = match (p, self.pvalue) {
            (Some(p), None) => vec![p; motifs.models.len()],
            (None, Some(pvalue)) => {
                (options.scale, options.background) = (Scale::LogOdds, self.frequencies(motifs)?);
                thresholds(motifs, pvalue, options.background)?
            }
            _ => return Err(Failure::usage(ONE_THRESHOLD)),
        };
        let models = motifs.models.iter().copied();
        let memory = store.keep(MotifSet::size(models.clone(), &options))?;
        Ok(Scanner {
            set: MotifSet::new(models, &thresholds, &options, memory).map_err(in_file)?,
            ids: &motifs.ids,
        })
    }
}

const ONE_THRESHOLD: &str = "give one of -p (the least probability of a match under the motif) \
    and --pvalue (the chance of a match in random text)";

/// Each motif's least log-odds score, which is also printed.
fn thresholds(motifs: &Motifs<'_>, pvalue: f64, background: &[f64]) -> Result<Vec<f64>> {
    let largest = motifs.models.iter().map(motif::threshold_size).max();
    let mut scratch = allocate(largest.unwrap_or(0))?;
    let (mut scores, mut too_short) = (Vec::new(), Vec::new());
    for (model, id) in motifs.models.iter().zip(&motifs.ids) {
        let found = motif::threshold(model, pvalue, background, &mut scratch);
        let found = found.map_err(|error| Failure::from(error).at(&motifs.file))?;
        let Threshold { score, exact, .. } = found;
        // Only against a uniform background is a score the same thing as a probability.
        let letters = model.alphabet().count() as f64;
        let columns = motif::columns(model).unwrap_or(0) as f64;
        let p = (score - columns * letters.ln()).exp().min(1.0);
        let is_same = background.windows(2).all(|two| two[0] == two[1]) && p.is_normal();
        let as_p = is_same.then(|| format!(", or -p {p:.11e}"));
        say(format_args!(
            "{id}: threshold: log-odds {score:.11}{} (P-value {}{:.3e})",
            as_p.unwrap_or_default(),
            if exact { "" } else { "about " },
            found.pvalue,
        ));
        if found.pvalue > pvalue * (1.0 + 1e-9) {
            too_short.push(id.clone());
        }
        scores.push(score);
    }
    if !too_short.is_empty() {
        warn(format_args!(
            "even the best strings of {} are more common than --pvalue {pvalue:e}; \
            those strings match, and no others",
            some_of(too_short.into_iter())
        ));
    }
    Ok(scores)
}
