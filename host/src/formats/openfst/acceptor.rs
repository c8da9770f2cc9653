//! An acceptor's states, labels and weights. Its arcs stay in the text, which each pass reads again.

use std::collections::HashMap;

use kmps_core::model::{MAX_SYMBOLS, Plan};

use super::WeightKind;
use super::labels::{Labels, Used};
use super::lines::{Entry, has_one_label, lines};
use super::special::FINAL_ARC;
use crate::failure::Result;
use crate::formats::ModelReader;
use crate::formats::build::{Job, TOO_MANY_STATES};
use crate::formats::state_ids::StateIds;
use crate::formats::symbols::TOO_MANY_SYMBOLS;
use crate::formats::tiny::too_small;
use crate::model_file::{Line, quote, real, rounded};

/// The labels that are no symbols: some spellings of epsilon, k2's -1, and a marker.
const SPARE_LABELS: usize = 6;

/// A weight that is above 0, as its natural log, and the line that gives it.
#[derive(Clone, Copy)]
pub(super) struct Weight<'f> {
    pub(super) line: Line<'f>,
    pub(super) log: f64,
}

impl Weight<'_> {
    /// Fails if an `f64` cannot hold it.
    pub(super) fn probability(&self, reader: &ModelReader) -> Result<f64> {
        let (weight, log) = (self.log.exp(), self.log);
        let shown = || format!("the weight exp({})", rounded(log, 9));
        if weight.is_infinite() {
            Err(self
                .line
                .fault(format!("{} is too large for a 64-bit float", shown())))
        } else if !reader.accepts(weight, || log) {
            Err(self.line.fault(too_small(shown())))
        } else {
            Ok(weight)
        }
    }
}

pub(super) struct Arc<'f> {
    /// `None` for an initial weight.
    pub(super) from: Option<usize>,
    pub(super) to: usize,
    /// `None` for epsilon.
    pub(super) symbol: Option<u8>,
    pub(super) weight: Weight<'f>,
}

/// The states and labels of a file.
#[derive(Default)]
struct Survey<'f> {
    ids: StateIds,
    used: Used<'f>,
    arcs_with: HashMap<&'f [u8], usize>,
}

impl<'f> Survey<'f> {
    fn of(entries: impl Iterator<Item = Result<Entry<'f>>>) -> Result<Self> {
        let mut survey = Survey::default();
        let Survey {
            ids,
            used,
            arcs_with,
        } = &mut survey;
        for entry in entries {
            let Entry {
                line, from, arc, ..
            } = entry?;
            if !ids.insert(from) || arc.is_some_and(|(to, _)| !ids.insert(to)) {
                return Err(line.fault(TOO_MANY_STATES));
            }
            if let Some((_, label)) = arc {
                *arcs_with.entry(label).or_insert_with(|| {
                    used.insert(label, line);
                    0
                }) += 1;
                if used.len() > MAX_SYMBOLS + SPARE_LABELS {
                    return Err(line.fault(TOO_MANY_SYMBOLS));
                }
            }
        }
        ids.sort();
        Ok(survey)
    }
}

pub(super) struct Acceptor<'j, 'm> {
    pub(super) job: &'j Job<'j, 'm>,
    pub(super) ids: StateIds,
    pub(super) weights: WeightKind,
    one_label: bool,
    labels: Labels,
    arcs_with: HashMap<&'j [u8], usize>,
    /// The first line, and its state.
    opening: (Line<'j>, u64),
    /// Whether that state only leads, by epsilon arcs, to others. That is how initial weights are
    /// written, so it is then no state of the model.
    has_entrance: bool,
}

impl<'j, 'm> Acceptor<'j, 'm> {
    pub(super) fn new(job: &'j Job<'j, 'm>) -> Result<Self> {
        let one_label = has_one_label(job.file, job.reader.acceptor)?;
        let entries = || lines(job.file).map(move |line| Entry::parse(line, one_label));
        let survey = Survey::of(entries())?;
        let first = entries().next();
        let first = first.ok_or_else(|| job.file.fault("the file is empty"))??;
        let has_final_arcs =
            survey.used.contains_key(FINAL_ARC) && has_final_arcs(|| entries().flatten());
        let labels = Labels::new(job, survey.used, has_final_arcs)?;
        let weights = match job.reader.openfst.weights {
            Some(stated) => stated,
            None if labels.is_k2 => k2_weights(entries().flatten())?,
            None => WeightKind::Costs,
        };
        let mut acceptor = Acceptor {
            job,
            ids: survey.ids,
            weights,
            one_label,
            labels,
            arcs_with: survey.arcs_with,
            opening: (first.line, first.from),
            has_entrance: false,
        };
        let start = first.from;
        let fits_entrance = |entry: Entry<'_>| match entry.arc {
            None => entry.from != start,
            Some((to, label)) => {
                let is_silent = || acceptor.labels.symbols[label].is_none();
                (to != start && (entry.from != start || is_silent()))
                    || acceptor
                        .log(&entry)
                        .is_ok_and(|log| log == f64::NEG_INFINITY)
            }
        };
        if acceptor.ids.count() > 1 && entries().flatten().all(fits_entrance) {
            acceptor.has_entrance = true;
            acceptor.ids.remove(start);
        }
        Ok(acceptor)
    }

    /// The natural log of the entry's probability.
    fn log(&self, entry: &Entry<'_>) -> Result<f64> {
        let Some(word) = entry.weight else {
            return Ok(0.0);
        };
        let number = entry.line.real(word)?;
        let (log, meaning) = match self.weights {
            WeightKind::Costs => (-number, "the negative log of a probability"),
            WeightKind::Scores => (number, "the log of a probability"),
            WeightKind::Probabilities if !self.job.reader.accepts_decimal(word, number) => {
                return Err(entry.line.fault(too_small(quote(word))));
            }
            WeightKind::Probabilities => (number.ln(), "a probability"),
        };
        match log < f64::INFINITY {
            true => Ok(log),
            false => Err(entry.line.fault(format!("{number} is not {meaning}"))),
        }
    }

    /// The initial weights and the arcs, less those of probability 0.
    pub(super) fn arcs(&self) -> impl Iterator<Item = Result<Arc<'j>>> {
        let (line, start) = self.opening;
        let initial = (!self.has_entrance).then(|| Arc {
            from: None,
            to: self.ids.state(start),
            symbol: None,
            weight: Weight { line, log: 0.0 },
        });
        let arc = move |line| {
            let entry = Entry::parse(line, self.one_label)?;
            let log = self.log(&entry)?;
            let arc = entry.arc.filter(|_| log > f64::NEG_INFINITY);
            Ok(arc.map(|(to, label)| Arc {
                from: (!self.has_entrance || entry.from != start)
                    .then(|| self.ids.state(entry.from)),
                to: self.ids.state(to),
                symbol: self.labels.symbols[label],
                weight: Weight { line, log },
            }))
        };
        let arcs = lines(self.job.file).map(arc).filter_map(Result::transpose);
        initial.map(Ok).into_iter().chain(arcs)
    }

    /// The log of each state's final weight. As in OpenFst, the last that is given counts.
    pub(super) fn stops(&self) -> Result<Vec<f64>> {
        let mut stops = vec![f64::NEG_INFINITY; self.ids.count()];
        for line in lines(self.job.file).filter(|line| line.words().nth(2).is_none()) {
            let entry = Entry::parse(line, self.one_label)?;
            stops[self.ids.state(entry.from)] = self.log(&entry)?;
        }
        Ok(stops)
    }

    /// The final weight of `state`, from its log. Fails if an `f64` cannot hold it.
    pub(super) fn stop_probability(&self, state: usize, log: f64) -> Result<f64> {
        let weight = log.exp().min(f64::MAX);
        if self.job.reader.accepts(weight, || log) {
            return Ok(weight);
        }
        let (name, log) = (quote(&self.ids.name(state)), rounded(log, 9));
        let cause = too_small(format!("state {name}: the final weight exp({log})"));
        Err(self.job.file.fault(cause))
    }

    pub(super) fn plan(&self, stops: &[f64]) -> Plan<'_> {
        let arcs = self.arcs_with.values().sum();
        let mut plan = Plan::new(self.labels.text.symbols(), self.ids.count(), arcs);
        let counts = self.arcs_with.iter();
        let silent = counts.filter(|(label, _)| self.labels.symbols[**label].is_none());
        plan.epsilon_arcs = silent.map(|(_, arcs)| arcs).sum();
        plan.name_bytes = self.ids.name_bytes();
        let is_inner_epsilon = |arc: Arc<'_>| arc.from.is_some() && arc.symbol.is_none();
        plan.endless = plan.arcs > plan.epsilon_arcs
            && stops.iter().all(|&stop| stop == 0.0)
            && (plan.epsilon_arcs == 0 || !self.arcs().flatten().any(is_inner_epsilon));
        plan
    }
}

/// Whether there is one final state, with no arcs of its own, and -1 marks just the arcs into it.
fn has_final_arcs<'f, I: Iterator<Item = Entry<'f>>>(entries: impl Fn() -> I) -> bool {
    let last = entries().find(|entry| entry.arc.is_none());
    last.is_some_and(|last| {
        entries().all(|entry| match entry.arc {
            None => entry.from == last.from,
            Some((to, label)) => {
                entry.from != last.from && (to == last.from) == (label == FINAL_ARC)
            }
        })
    })
}

/// k2 writes scores, or costs if it is asked to. Of weights with one sign, only one reading gives
/// probabilities.
fn k2_weights<'f>(entries: impl Iterator<Item = Entry<'f>>) -> Result<WeightKind> {
    let (mut has_negative, mut has_positive) = (false, false);
    for entry in entries {
        let number = entry.weight.and_then(real).unwrap_or(0.0);
        (has_negative, has_positive) = (has_negative || number < 0.0, has_positive || number > 0.0);
        if has_negative && has_positive {
            return Err(entry.line.fault(
                "k2's weights may be logs or negative logs, and these have both signs; \
                 use --weights-as scores or --weights-as costs",
            ));
        }
    }
    Ok(match has_negative {
        true => WeightKind::Scores,
        false => WeightKind::Costs,
    })
}
