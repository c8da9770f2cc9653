//! Scanning for motifs: thresholds from a probability or a P-value, and the compiled set.

use kmps_core::motif::{self, MotifSet, Options, Scale, Threshold};

use super::{Motifs, meme, some_of};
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
    fn frequencies(&self, motifs: &Motifs<'_>) -> Result<Vec<f64>> {
        let letters = motifs.models[0].alphabet().count();
        let cause = match self {
            Background::Uniform => return Ok(Vec::new()),
            Background::Frequencies(all) if all.len() == letters => return Ok(all.clone()),
            Background::Frequencies(all) => {
                format!(
                    "there are {letters} letters, and --background gives {}",
                    all.len()
                )
            }
            Background::MotifFile if motifs.background.is_empty() => {
                "no background is stated; give --background the frequencies".into()
            }
            Background::MotifFile => {
                let raised = meme::above_zero(&motifs.background);
                if let Some(zero) = motifs.background.iter().position(|&share| share == 0.0) {
                    let (file, least) = (&motifs.file, raised[zero]);
                    warn!("{file}: a frequency of 0 in the background is taken as {least}");
                }
                return Ok(raised);
            }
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
        let (background, thresholds, reverse_thresholds);
        match cutoff {
            Cutoff::Probability(p) => thresholds = vec![p; motifs.models.len()],
            Cutoff::Pvalue(pvalue, given) => {
                background = given.frequencies(motifs)?;
                let strands = both_strands && !is_symmetric(motifs, &background);
                (thresholds, reverse_thresholds) =
                    least_scores(motifs, pvalue, &background, strands)?;
                options.scale = Scale::LogOdds;
                options.background = &background;
                options.reverse_thresholds = &reverse_thresholds;
            }
        }
        let models = motifs.models.iter().copied();
        let memory = store.keep(MotifSet::size(models.clone(), &options))?;
        Ok(Scanner {
            set: MotifSet::new(models, &thresholds, &options, memory).map_err(in_file)?,
            ids: &motifs.ids,
        })
    }
}

/// Whether random text is alike on both strands: each letter is as common as its complement.
fn is_symmetric(motifs: &Motifs<'_>, background: &[f64]) -> bool {
    let alphabet = motifs.models[0].alphabet();
    (0..).zip(background).all(|(symbol, share)| {
        let other = alphabet.complement(symbol);
        other.is_some_and(|other| background[usize::from(other)] == *share)
    })
}

/// What a P-value has come to, for the log. `as_p` is the same threshold as a probability.
fn describe(found: &Threshold, as_p: Option<f64>) -> String {
    let as_p = as_p.map(|p| format!(", or -p {p:.11e}"));
    format!(
        "log-odds {:.11}{} (P-value {}{:.3e})",
        found.score,
        as_p.unwrap_or_default(),
        if found.exact { "" } else { "about " },
        found.pvalue,
    )
}

/// Each motif's least log-odds score on the plus strand and, if `strands_differ`, on the minus
/// strand. They are logged too.
fn least_scores(
    motifs: &Motifs<'_>,
    pvalue: f64,
    background: &[f64],
    strands_differ: bool,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let in_file = |error| Failure::from(error).at(&motifs.file);
    let largest = motifs.models.iter().map(motif::threshold_size).max();
    let mut scratch = allocate(largest.unwrap_or(0))?;
    let (mut plus, mut minus, mut too_short) = (Vec::new(), Vec::new(), Vec::new());
    for (model, id) in motifs.models.iter().zip(&motifs.ids) {
        let found = motif::threshold(model, pvalue, background, &mut scratch).map_err(in_file)?;
        // Only against a uniform background is a score the same thing as a probability.
        let letters = model.alphabet().count() as f64;
        let columns = motif::columns(model).unwrap_or(0) as f64;
        let p = (found.score - columns * letters.ln()).exp().min(1.0);
        let is_same = background.windows(2).all(|two| two[0] == two[1]) && p.is_normal();
        let mut line = format!(
            "{id}: threshold: {}",
            describe(&found, is_same.then_some(p))
        );
        let mut reached = found.pvalue;
        plus.push(found.score);
        if strands_differ {
            let found = motif::reverse_threshold(model, pvalue, background, &mut scratch);
            let found = found.map_err(in_file)?;
            line += &format!("; on the minus strand: {}", describe(&found, None));
            reached = reached.max(found.pvalue);
            minus.push(found.score);
        }
        info!("{line}");
        if reached > pvalue * (1.0 + 1e-9) {
            too_short.push(id.clone());
        }
    }
    if !too_short.is_empty() {
        warn!(
            "even the best strings of {} are more common than --pvalue {pvalue:e}; \
            those strings match, and no others",
            some_of(too_short.into_iter())
        );
    }
    Ok((plus, minus))
}
