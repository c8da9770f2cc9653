//! HMMER3 profiles, in the text that `hmmbuild` writes: DNA, RNA or protein, several to a file.

use kmps_core::Model;
use kmps_core::find::{MAX_COLUMNS, MAX_PATTERNS, Transitions};
use kmps_core::model::{MAX_NAME_BYTES, Plan, Symbols};

use super::build::Job;
use crate::failure::{Failure, Result};
use crate::model_file::{Line, ModelFile, quote, rounded};

/// How far from 1 a distribution may sum. Its logs have five decimals, or fewer if written by hand.
const ROUNDING: f64 = 2e-3;

/// One profile. Each distribution sums to 1.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub name: String,
    pub accession: String,
    /// The line that it starts on.
    pub line: usize,
    pub letters: Vec<u8>,
    /// By column, then by letter.
    pub matches: Vec<f64>,
    /// The same, with a row before the first column.
    pub inserts: Vec<f64>,
    /// From the begin state, and then from each column.
    pub nodes: Vec<Transitions>,
}

pub(crate) fn resembles(file: &ModelFile) -> bool {
    (file.lines().find(|line| !line.text.starts_with(b"#")))
        .is_some_and(|line| line.text.starts_with(b"HMMER"))
}

/// The probabilities of `words`, which are negative natural logs or `*` for 0.
fn distribution<'w>(
    line: &Line<'_>,
    words: impl Iterator<Item = &'w [u8]>,
    count: usize,
) -> Result<Vec<f64>> {
    let probability = |word: &[u8]| {
        if word == b"*" {
            Ok(0.0)
        } else {
            line.real(word).map(|cost| (-cost).exp())
        }
    };
    let all = words
        .take(count)
        .map(probability)
        .collect::<Result<Vec<f64>>>()?;
    let sum: f64 = all.iter().sum();
    if all.len() < count {
        Err(line.fault("the line has too few numbers"))
    } else if (sum - 1.0).abs() > ROUNDING {
        Err(line.fault(format!(
            "probabilities sum to {}, and not 1",
            rounded(sum, 4)
        )))
    } else {
        Ok(all
            .into_iter()
            .map(|probability| probability / sum)
            .collect())
    }
}

fn transitions(line: &Line<'_>) -> Result<Transitions> {
    if line.words().count() != 7 {
        return Err(line.fault("expected the 7 transitions of a node"));
    }
    let mut all = [0.0; 7];
    for states in [0..3, 3..5, 5..7] {
        all[states.clone()].copy_from_slice(&distribution(
            line,
            line.words().skip(states.start),
            states.len(),
        )?);
    }
    Ok(bytemuck::cast(all))
}

fn profile<'f>(first: Line<'f>, lines: &mut impl Iterator<Item = Line<'f>>) -> Result<Profile> {
    match first.text {
        [b'H', b'M', b'M', b'E', b'R', b'3', b'/', b'a'..=b'f', ..] => {}
        text if text.starts_with(b"HMMER") => {
            return Err(first.fault("only formats 3/a to 3/f are read; `hmmconvert` gives one"));
        }
        _ => return Err(first.fault("expected a profile to start here, with `HMMER3/f`")),
    }
    let mut next = || {
        lines
            .next()
            .ok_or_else(|| first.file.truncated("a profile has no `//` line"))
    };
    let (mut profile, mut length) = (
        Profile {
            line: first.number,
            ..Profile::default()
        },
        None,
    );
    let heading = loop {
        let line = next()?;
        let mut words = line.words();
        let (tag, value) = (
            words.next().unwrap_or_default(),
            words.next().unwrap_or_default(),
        );
        match tag {
            b"NAME" | b"ACC" if value.len() > MAX_NAME_BYTES => {
                return Err(line.fault("a name has at most 4,096 bytes"));
            }
            b"NAME" => profile.name = String::from_utf8_lossy(value).into_owned(),
            b"ACC" => profile.accession = String::from_utf8_lossy(value).into_owned(),
            b"LENG" => length = Some(line.whole(value, "columns")?),
            b"HMM" => break line,
            b"//" => return Err(line.fault("the profile has no `HMM` line")),
            _ => {}
        }
    };
    let length = match length {
        _ if profile.name.is_empty() => return Err(first.fault("the profile has no NAME")),
        None => return Err(first.fault("the profile has no LENG")),
        Some(length) if (1..=MAX_COLUMNS as u64).contains(&length) => length,
        Some(_) => return Err(first.fault("a profile has from 1 to 16,384 columns")),
    };
    for word in heading.words().skip(1) {
        match word {
            &[letter] if letter.is_ascii_graphic() && !profile.letters.contains(&letter) => {
                profile.letters.push(letter)
            }
            _ => return Err(heading.fault(format!("{} is not a new letter", quote(word)))),
        }
    }
    let (count, names) = (profile.letters.len(), next()?);
    if !names.text.starts_with(b"m->m") {
        return Err(names.fault("expected the names of the transitions, from `m->m`"));
    }
    for node in 0..=length {
        let mut line = next()?;
        if node > 0 {
            if line.words().next() != Some(node.to_string().as_bytes()) {
                return Err(line.fault(format!("expected node {node} of {length}")));
            }
            profile
                .matches
                .extend(distribution(&line, line.words().skip(1), count)?);
        }
        if node > 0 || line.text.starts_with(b"COMPO") {
            line = next()?;
        }
        if line.words().count() != count {
            return Err(line.fault(format!("expected the {count} emissions of an insert state")));
        }
        profile
            .inserts
            .extend(distribution(&line, line.words(), count)?);
        profile.nodes.push(transitions(&next()?)?);
    }
    match next()? {
        line if line.text == b"//" => Ok(profile),
        line => Err(line.fault(format!("expected `//`, since LENG is {length}"))),
    }
}

/// The profiles of `file` with one of the `wanted` names or accessions; all, if none is wanted.
pub fn read(file: &ModelFile, wanted: &[String]) -> Result<Vec<Profile>> {
    let (mut lines, mut profiles) = (
        file.lines().filter(|line| !line.text.starts_with(b"#")),
        Vec::new(),
    );
    let is_called = |profile: &Profile, name: &String| {
        [&profile.name, &profile.accession].contains(&name)
            || profile.accession.split('.').next() == Some(name)
    };
    while let Some(first) = lines.next() {
        let profile = profile(first, &mut lines)?;
        if wanted.is_empty() || wanted.iter().any(|name| is_called(&profile, name)) {
            profiles.push(profile);
        }
        if profiles.len() > MAX_PATTERNS {
            return Err(first.fault("there are over 16,384 profiles; choose some with --motif"));
        }
    }
    match wanted
        .iter()
        .find(|name| !profiles.iter().any(|profile| is_called(profile, name)))
    {
        Some(name) => Err(
            Failure::usage(format!("no profile has the name or accession `{name}`")).at(&file.name),
        ),
        None if profiles.is_empty() => Err(file.fault("the file is empty")),
        None => Ok(profiles),
    }
}

/// The chosen profile as an automaton of whole matches, with its own insert emissions.
pub(super) fn model<'m>(job: &Job<'_, 'm>) -> Result<Model<'m>> {
    let profiles = read(job.file, &job.reader.motifs.motif)?;
    let [profile] = &profiles[..] else {
        let (count, first) = (profiles.len(), &profiles[0].name);
        let cause = format!(
            "there are {count} profiles, and this takes one; choose it, as in --motif {first}"
        );
        return Err(Failure::usage(cause).at(&job.file.name));
    };
    // Node k has the states 3k, 3k + 1 and 3k + 2. The begin state is node 0's match state.
    let name = |state: usize| format!("{}{}", ["M", "I", "D"][state % 3], state / 3).into_bytes();
    let (count, nodes) = (profile.letters.len(), profile.nodes.len());
    let mut plan = Plan::new(
        Symbols::Bytes(&profile.letters),
        3 * nodes,
        nodes * (5 * count + 2),
    );
    (plan.epsilon_arcs, plan.name_bytes) = (
        2 * nodes,
        (0..3 * nodes).map(|state| name(state).len()).sum(),
    );
    job.build(plan, &name, |builder, explain| {
        let mut fill = || {
            builder.initial(0, 1.0)?;
            (0..3 * nodes).try_for_each(|state| builder.name(name(state)))?;
            for (index, node) in profile.nodes.iter().enumerate() {
                let [matched, inserted, deleted, next] =
                    [0, 1, 2, 3].map(|state| 3 * index + state);
                let onward = [
                    (matched, node.match_match),
                    (inserted, node.insert_match),
                    (deleted, node.delete_match),
                ];
                let skips = [(matched, node.match_delete), (deleted, node.delete_delete)];
                for (symbol, emission) in (0..).zip(&profile.inserts[index * count..][..count]) {
                    builder.arc(matched, symbol, inserted, node.match_insert * emission)?;
                    builder.arc(inserted, symbol, inserted, node.insert_insert * emission)?;
                }
                let Some(emissions) = profile.matches.get(index * count..(index + 1) * count)
                else {
                    return onward
                        .into_iter()
                        .chain(skips)
                        .try_for_each(|(from, weight)| builder.stop(from, weight));
                };
                for (symbol, emission) in (0..).zip(emissions) {
                    onward.iter().try_for_each(|&(from, weight)| {
                        builder.arc(from, symbol, next, weight * emission)
                    })?;
                }
                skips
                    .iter()
                    .try_for_each(|&(from, weight)| builder.epsilon(from, next + 2, weight))?;
            }
            Ok(())
        };
        fill().map_err(explain)
    })
}
