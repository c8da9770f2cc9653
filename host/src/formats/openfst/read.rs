//! Reading passes over the text several times, and stores no arc but in the model: it counts lines
//! and columns, collects states and labels, and then builds.

use std::collections::HashMap;

use kmps_core::Model;
use kmps_core::model::{MAX_ARCS, MAX_SYMBOLS, Plan};

use super::labels::{Labels, Used};
use crate::failure::Result;
use crate::formats::build::{Job, TOO_MANY_ARCS, TOO_MANY_STATES};
use crate::formats::state_ids::StateIds;
use crate::formats::symbols::TOO_MANY_SYMBOLS;
use crate::model_file::{Line, ModelFile, quote, real, whole};

/// One more than a line may have.
const COLUMNS: usize = 6;

/// The labels that are no symbols: each spelling of epsilon, and a marker.
const SPARE_LABELS: usize = 4;

fn lines(file: &ModelFile) -> impl Iterator<Item = Line<'_>> {
    file.lines().filter(|line| !line.text.starts_with(b"#"))
}

/// The first words of a line, and how many of them there are.
fn columns<'f>(line: &Line<'f>) -> ([&'f [u8]; COLUMNS], usize) {
    let mut words = [&[][..]; COLUMNS];
    let filled = words
        .iter_mut()
        .zip(line.words())
        .map(|(slot, word)| *slot = word);
    let count = filled.count();
    (words, count)
}

/// Whether the text is an acceptor rather than a bare matrix of counts, whose rows are all numbers
/// and all of one length.
pub(in crate::formats) fn resembles(file: &ModelFile) -> bool {
    let (mut has_arc, mut has_final) = (false, false);
    for line in lines(file) {
        let (words, count) = columns(&line);
        let is_arc = count > 2;
        if count == COLUMNS || whole(words[0]).is_none() || (is_arc && whole(words[1]).is_none()) {
            return false;
        }
        (has_arc, has_final) = (has_arc || is_arc, has_final || !is_arc);
        if (has_arc && has_final) || (is_arc && real(words[2]).is_none()) {
            return true;
        }
    }
    false
}

/// Whether an arc has one label rather than two. Also refuses a file with too many arcs.
fn has_one_label(file: &ModelFile, stated: Option<bool>) -> Result<bool> {
    let (mut found, mut doubtful, mut arcs) = (stated, None, 0);
    for line in lines(file) {
        if found.is_some() && file.bytes().len() <= MAX_ARCS * "0 0 0\n".len() {
            break;
        }
        let ([_, _, third, fourth, ..], count) = columns(&line);
        arcs += usize::from(count > 2);
        if arcs > MAX_ARCS {
            return Err(line.fault(TOO_MANY_ARCS));
        }
        match count {
            _ if found.is_some() => {}
            3 => found = Some(true),
            4 if whole(third).and(whole(fourth)).is_some() => doubtful = doubtful.or(Some(line)),
            4 => {
                found = Some(third != fourth && (real(fourth).is_some() || fourth.contains(&b',')))
            }
            5 => found = Some(false),
            _ => {}
        }
    }
    match (found, doubtful) {
        (None, Some(line)) => Err(line.fault(
            "the fourth column may be a weight or an output label; \
             use --acceptor if it is a weight, and --acceptor=false if it is a label",
        )),
        _ => Ok(found.unwrap_or(true)),
    }
}

struct Entry<'f> {
    line: Line<'f>,
    from: u64,
    /// The target and label of an arc; `None` for a final state.
    arc: Option<(u64, &'f [u8])>,
    weight: Option<&'f [u8]>,
}

impl<'f> Entry<'f> {
    fn parse(line: Line<'f>, one_label: bool) -> Result<Self> {
        let (words, count) = columns(&line);
        let from = line.whole(words[0], "a state")?;
        let (arc, weight_column) = match (count, one_label) {
            (..=2, _) => (None, 1),
            (3 | 4, true) => (Some(words[1]), 3),
            (4 | 5, false) if words[2] == words[3] => (Some(words[1]), 4),
            (4 | 5, false) => {
                let [input, output] = [words[2], words[3]].map(quote);
                return Err(line.fault(format!(
                    "the labels {input} and {output} differ, and only acceptors are read; \
                     `fstproject` makes one"
                )));
            }
            (_, true) => return Err(line.fault("expected `from to label [weight]`")),
            (_, false) => return Err(line.fault("expected `from to label label [weight]`")),
        };
        let target = arc.map(|word| line.whole(word, "a state")).transpose()?;
        Ok(Entry {
            line,
            from,
            arc: target.map(|target| (target, words[2])),
            weight: words[..count].get(weight_column).copied(),
        })
    }

    fn is_void(&self) -> bool {
        self.probability().is_ok_and(|weight| weight == 0.0)
    }

    fn probability(&self) -> Result<f64> {
        let cost = self.weight.map_or(Ok(0.0), |word| self.line.real(word))?;
        Some((-cost).exp())
            .filter(|weight| weight.is_finite())
            .ok_or_else(|| {
                self.line
                    .fault(format!("{cost} is not the negative log of a probability"))
            })
    }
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

pub(in crate::formats) fn read<'m>(job: &Job<'_, 'm>) -> Result<Model<'m>> {
    let file = job.file;
    let one_label = has_one_label(file, job.reader.acceptor)?;
    let entries = || lines(file).map(|line| Entry::parse(line, one_label));
    let Survey {
        mut ids,
        used,
        arcs_with,
    } = Survey::of(entries())?;
    let start = entries()
        .next()
        .ok_or_else(|| file.fault("the file is empty"))??
        .from;
    let Labels { text, symbols } = Labels::new(job, &used)?;
    let is_epsilon =
        |entry: &Entry<'_>| entry.arc.is_some_and(|(_, label)| symbols[label].is_none());

    // A first state that only leads, by epsilon arcs, to others is how initial weights are written.
    let has_entrance = ids.count() > 1
        && entries().flatten().all(|entry| match entry.arc {
            None => entry.from != start,
            Some((to, _)) => {
                to != start && (entry.from != start || is_epsilon(&entry)) || entry.is_void()
            }
        });
    let entrance = has_entrance.then_some(start);
    if has_entrance {
        ids.remove(start);
    }

    // As in OpenFst, the last weight given for a state is its final weight.
    let mut stops = vec![0.0; ids.count()];
    for line in lines(file).filter(|line| line.words().nth(2).is_none()) {
        let entry = Entry::parse(line, one_label)?;
        stops[ids.state(entry.from)] = entry.probability()?;
    }

    let mut plan = Plan::new(text.symbols(), ids.count(), arcs_with.values().sum());
    let silent = arcs_with
        .iter()
        .filter(|(label, _)| symbols[**label].is_none());
    plan.epsilon_arcs = silent.map(|(_, arcs)| arcs).sum();
    plan.name_bytes = ids.name_bytes();
    let is_inner_epsilon =
        |e: Entry<'_>| is_epsilon(&e) && Some(e.from) != entrance && !e.is_void();
    plan.endless = plan.arcs > plan.epsilon_arcs
        && stops.iter().all(|&stop| stop == 1.0)
        && (plan.epsilon_arcs == 0 || !entries().flatten().any(is_inner_epsilon));
    if plan.endless {
        stops.clear();
    }
    job.build(plan, &|state| ids.name(state), |builder, explain| {
        ids.add_names(builder).map_err(explain)?;
        if !has_entrance {
            builder.initial(ids.state(start), 1.0).map_err(explain)?;
        }
        for (state, &stop) in stops.iter().enumerate() {
            builder.stop(state, stop).map_err(explain)?;
        }
        for entry in entries() {
            let entry = entry?;
            let weight = entry.probability()?;
            let Some((to, label)) = entry.arc.filter(|_| weight > 0.0) else {
                continue;
            };
            let (from, to) = (ids.state(entry.from), ids.state(to));
            let added = match symbols[label] {
                _ if Some(entry.from) == entrance => builder.initial(to, weight),
                Some(symbol) => builder.arc(from, symbol, to, weight),
                None => builder.epsilon(from, to, weight),
            };
            added.map_err(explain)?;
        }
        Ok(())
    })
}
