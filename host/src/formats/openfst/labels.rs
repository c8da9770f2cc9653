//! What the labels of an OpenFst file stand for, with or without a symbol table.

use std::collections::HashMap;

use super::special::{FINAL_ARC, Special, is_greek, is_reserved, marked_kind};
use super::table::{self, table_path};
use crate::failure::Result;
use crate::formats::build::Job;
use crate::formats::symbols::{SymbolKind, SymbolText};
use crate::model_file::{Line, ModelFile, quote, real, whole};

/// Each label of a file, and the first line that has it.
pub(super) type Used<'f> = HashMap<&'f [u8], Line<'f>>;

/// A label in the file, its name, and its number, which is 0 for epsilon.
pub(super) struct Symbol {
    pub(super) label: Vec<u8>,
    pub(super) name: Vec<u8>,
    pub(super) number: u64,
}

impl Symbol {
    pub(super) fn epsilon(label: &[u8]) -> Self {
        Symbol {
            label: label.to_vec(),
            name: Vec::new(),
            number: 0,
        }
    }
}

/// The labels of a file as symbols. `None` is epsilon.
pub(super) struct Labels {
    pub(super) text: SymbolText,
    pub(super) symbols: HashMap<Vec<u8>, Option<u8>>,
    /// Whether -1 marks final arcs.
    pub(super) is_k2: bool,
}

impl Labels {
    /// `has_final_arcs` tells whether the arcs with the label -1 lie as they do in k2.
    pub(super) fn new(job: &Job<'_, '_>, mut used: Used<'_>, has_final_arcs: bool) -> Result<Self> {
        let beside = job.file.path.as_deref().map(table_path);
        let path = (job.reader.isymbols.clone()).or(beside.filter(|path| path.is_file()));
        let table = path.as_deref().map(ModelFile::read).transpose()?;
        let is_marked = used.keys().any(|label| marked_kind(label).is_some());
        let is_listed = |table: &ModelFile| table::has(table, FINAL_ARC);
        let is_k2 = has_final_arcs && !is_marked && !table.as_ref().is_some_and(is_listed);
        if is_k2 {
            used.remove(FINAL_ARC);
        }
        let mut entries = match &table {
            Some(table) => table::symbols(table, &used, job.reader.openfst.labels)?,
            None => from_labels(job, &used, is_marked)?,
        };
        entries.extend(is_k2.then(|| Symbol::epsilon(FINAL_ARC)));
        entries.sort_by(|a, b| (a.number, &a.name).cmp(&(b.number, &b.name)));

        let (mut names, mut symbols) = (Vec::new(), HashMap::new());
        let mut marked = None;
        for Symbol {
            label,
            mut name,
            number,
        } in entries
        {
            let kind = marked_kind(&name);
            marked = marked.or(kind);
            if number == 0 || kind.is_some() {
                symbols.insert(label, None);
                continue;
            }
            match (
                Special::of(&name).filter(|_| !is_marked),
                used.get(&label[..]),
            ) {
                (Some(Special::Escape(plain)), _) => name = plain.into(),
                (Some(Special::Operator), Some(line)) if job.reader.spelling.is_none() => {
                    return Err(line.fault(format!(
                        "{} is a wildcard, flag or back-off label, which is not read; \
                         if it is only a word, use --spelling tokens",
                        quote(&name)
                    )));
                }
                _ => {}
            }
            // `7` and `07` are one label.
            if names.last() != Some(&name) {
                names.push(name);
            }
            symbols.insert(label, Some((names.len() - 1) as u8));
        }
        let kind = job.reader.spelling.or(marked);
        let text = SymbolText::new(job.file, &names, kind.unwrap_or(SymbolKind::guess(&names)))?;
        Ok(Labels {
            text,
            symbols,
            is_k2,
        })
    }
}

/// Whether `label` means epsilon in a file with no table.
fn is_epsilon(job: &Job<'_, '_>, used: &Used<'_>, label: &[u8], is_marked: bool) -> Result<bool> {
    let is_sure = |label: &&[u8]| Special::of(label) == Some(Special::Epsilon);
    let special = Special::of(label).filter(|special| special.may_be_epsilon());
    match (&job.reader.openfst.epsilon, special) {
        _ if is_reserved(label) => Ok(marked_kind(label).is_none()),
        (Some(stated), _) => Ok(label == stated.as_bytes()),
        (_, None) => Ok(false),
        _ if is_marked => Ok(false),
        (_, Some(Special::Epsilon)) => Ok(true),
        // A file spells epsilon in one way.
        _ if used.keys().any(is_sure) => Ok(false),
        (_, Some(Special::EpsilonLetter)) if !used.keys().any(|label| is_greek(label)) => Ok(true),
        _ => Err(used[label].fault(format!(
            "{} may be epsilon or a symbol; use --epsilon '{}' if it is epsilon, \
             and --epsilon '<eps>' if it is a symbol",
            quote(label),
            String::from_utf8_lossy(label),
        ))),
    }
}

/// With no table, labels are numbers if all of them can be, and otherwise names.
fn from_labels(job: &Job<'_, '_>, used: &Used<'_>, is_marked: bool) -> Result<Vec<Symbol>> {
    let are_numbers = used.keys().all(|label| whole(label).is_some());
    let zero_is_epsilon = are_numbers && job.reader.openfst.epsilon.is_none();
    let mut in_order: Vec<_> = used.iter().collect();
    in_order.sort_by_key(|(_, line)| line.number);
    let symbol = |(&label, line): (&&[u8], &Line<'_>)| {
        let is_bare_weight =
            real(label).is_some() && label.contains(&b'.') && line.words().count() == 3;
        if is_bare_weight && !is_marked && job.reader.spelling.is_none() {
            return Err(line.fault(format!(
                "{} looks like the weight of an arc with no label; \
                 if it is a label, use --spelling tokens",
                quote(label)
            )));
        }
        let name = match whole(label) {
            Some(0) if zero_is_epsilon => return Ok(Symbol::epsilon(label)),
            _ if is_epsilon(job, used, label, is_marked)? => return Ok(Symbol::epsilon(label)),
            Some(number) if are_numbers => number.to_string().into_bytes(),
            _ => label.to_vec(),
        };
        Ok(Symbol {
            label: label.to_vec(),
            name,
            number: whole(label).map_or(u64::MAX, |number| number.saturating_add(1)),
        })
    };
    in_order.into_iter().map(symbol).collect()
}
