//! Symbol tables: a name and a number on each line, and 0 for epsilon.

use std::path::{Path, PathBuf};

use kmps_core::model::MAX_SYMBOLS;
use log::warn;

use super::LabelKind;
use super::labels::{Symbol, Used};
use super::special::{Special, marked_kind};
use crate::failure::Result;
use crate::model_file::{ModelFile, quote, whole};

/// Where the symbol table of the file at `path` is written, and looked for.
pub(in crate::formats) fn table_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".syms");
    name.into()
}

fn rows(table: &ModelFile) -> impl Iterator<Item = Result<(&[u8], u64)>> {
    table.lines().map(|line| {
        let mut words = line.words();
        match (words.next(), words.next(), words.next()) {
            (Some(name), Some(number), None) => Ok((name, line.whole(number, "a symbol")?)),
            _ => Err(line.fault("a symbol table has a name and a number on each line")),
        }
    })
}

/// Labels are names if all of them can be, and otherwise numbers. Fails if they can be both, and
/// that matters.
fn label_kind(table: &ModelFile, used: &Used<'_>) -> Result<LabelKind> {
    if used.keys().any(|label| whole(label).is_none()) {
        return Ok(LabelKind::Names);
    }
    let (mut unnamed, mut unnumbered, mut differing) = (used.clone(), used.clone(), None);
    unnumbered.remove(&b"0"[..]);
    for (name, number) in rows(table).flatten() {
        unnumbered.remove(number.to_string().as_bytes());
        if let Some(line) = unnamed.remove(name).filter(|_| whole(name) != Some(number)) {
            differing = differing.or(Some((line, name)));
        }
    }
    match differing {
        _ if !unnamed.is_empty() => Ok(LabelKind::Numbers),
        Some((line, label)) if unnumbered.is_empty() => Err(line.fault(format!(
            "the labels fit both the names and the numbers of {}, and {} differs between them; \
             use --labels names or --labels numbers",
            table.name,
            quote(label),
        ))),
        _ => Ok(LabelKind::Names),
    }
}

/// The alphabet is the whole table if that fits, and otherwise the symbols in use.
pub(super) fn symbols(
    table: &ModelFile,
    used: &Used<'_>,
    stated: Option<LabelKind>,
) -> Result<Vec<Symbol>> {
    let mut count = 0;
    for row in rows(table) {
        let (name, number) = row?;
        count += usize::from(number != 0 && marked_kind(name).is_none());
    }
    let kind = stated.map_or_else(|| label_kind(table, used), Ok)?;

    let (mut missing, mut symbols) = (used.clone(), Vec::new());
    for (name, number) in rows(table).flatten() {
        let label = match kind {
            LabelKind::Numbers => number.to_string().into_bytes(),
            LabelKind::Names => name.to_vec(),
        };
        let is_used = missing.remove(&label[..]).is_some();
        let looks_silent = Special::of(name).is_some_and(Special::may_be_epsilon);
        if is_used && number == 0 && !looks_silent {
            let name = quote(name);
            warn!(
                "{}: {name} has the number 0, so it is epsilon and no symbol",
                table.name
            );
        }
        if is_used || (count <= MAX_SYMBOLS && number != 0) {
            symbols.push(Symbol {
                label,
                name: name.to_vec(),
                number,
            });
        }
    }
    if kind == LabelKind::Numbers && missing.remove(&b"0"[..]).is_some() {
        symbols.push(Symbol::epsilon(b"0"));
    }
    match missing.into_iter().min_by_key(|(_, line)| line.number) {
        Some((label, line)) => Err(line.fault(format!(
            "{} is not in the symbol table {}",
            quote(label),
            table.name
        ))),
        None => Ok(symbols),
    }
}

/// Whether the table lists `name`.
pub(super) fn has(table: &ModelFile, name: &[u8]) -> bool {
    rows(table).flatten().any(|(listed, _)| listed == name)
}
