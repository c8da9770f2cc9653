//! Scanning for motifs: thresholds from a probability or a P-value, and the compiled set.

use kmps_core::motif::{self, MotifSet, Options, Scale, Threshold};

use super::{Motifs, some_of};
use crate::failure::{Failure, Result};
use crate::memory::{Store, allocate};
use log::{info, warn};

/// What a place must reach to be a match.
#[derive(Clone, Copy, Debug)]
pub enum Cutoff<'c> {
    /// This probability under the motif.
    Probability(f64),
    /// The score that a place in such random text reaches with this chance.
    Pvalue(f64, &'c Background),
}

/// The letter frequencies of random text.
#[derive(Clone, Debug)]
pub enum Background {
    Uniform,
    MotifFile,
    Frequencies(Vec<f64>),
}

/// Motifs ready for scanning.
pub struct Scanner<'m> {
    pub set: MotifSet<'m>,
    ids: &'m [String],
}

impl Scanner<'_> {
    /// The id of a motif.
    pub fn name(&self, motif: usize) -> &str {
        &self.ids[motif]
    }

    /// What goes in the `motif` column, which exists when there are several.
    pub fn id(&self, motif: usize) -> Option<&[u8]> {
        (self.ids.len() > 1).then(|| self.ids[motif].as_bytes())
    }
}

impl Background {
    /// The frequency of each letter, or nothing for uniform.
    fn frequencies<'a>(&'a self, motifs: &'a Motifs<'_>) -> Result<&'a [f64]> {
        let letters = motifs.models[0].alphabet().count();
        let cause = match self {
            Background::Uniform => return Ok(&[]),
            Background::Frequencies(all) if all.len() == letters => return Ok(all),
            Background::Frequencies(all) => {
                format!(
                    "there are {letters} letters, and --background gives {}",
                    all.len()
                )
            }
            Background::MotifFile if motifs.background.is_empty() => {
                "no background is stated; give --background the frequencies".into()
            }
            Background::MotifFile => return Ok(&motifs.background),
        };
        Err(Failure::usage(cause).at(&motifs.file))
    }
}

impl<'m> Scanner<'m> {
    /// Compiles `motifs`, and logs the thresholds that a P-value comes to.
    pub fn new(
        motifs: &'m Motifs<'_>,
        cutoff: Cutoff<'_>,
        both_strands: bool,
        store: &'m Store,
    ) -> Result<Scanner<'m>> {
        let in_file = |error| Failure::from(error).at(&motifs.file);
        let mut options = Options::default();
        options.both_strands = both_strands;
        let thresholds = match cutoff {
            Cutoff::Probability(p) => vec![p; motifs.models.len()],
            Cutoff::Pvalue(pvalue, background) => {
                (options.scale, options.background) =
                    (Scale::LogOdds, background.frequencies(motifs)?);
                thresholds(motifs, pvalue, options.background)?
            }
        };
        let models = motifs.models.iter().copied();
        let memory = store.keep(MotifSet::size(models.clone(), &options))?;
        Ok(Scanner {
            set: MotifSet::new(models, &thresholds, &options, memory).map_err(in_file)?,
            ids: &motifs.ids,
        })
    }
}

/// Each motif's least log-odds score, which is also logged.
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
        info!(
            "{id}: threshold: log-odds {score:.11}{} (P-value {}{:.3e})",
            as_p.unwrap_or_default(),
            if exact { "" } else { "about " },
            found.pvalue,
        );
        if found.pvalue > pvalue * (1.0 + 1e-9) {
            too_short.push(id.clone());
        }
        scores.push(score);
    }
    if !too_short.is_empty() {
        warn!(
            "even the best strings of {} are more common than --pvalue {pvalue:e}; \
            those strings match, and no others",
            some_of(too_short.into_iter())
        );
    }
    Ok(scores)
}
