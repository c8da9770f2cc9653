//! What the labels of an OpenFst file stand for, with or without a symbol table.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use kmps_core::model::MAX_SYMBOLS;

use crate::failure::Result;
use crate::formats::build::Job;
use crate::formats::symbols::{SymbolKind, SymbolText};
use crate::model_file::{Line, ModelFile, quote, whole};

pub(super) const EPSILON: &str = "<eps>";

/// The label of an arc that can never be taken, and only records how strings are written.
pub(super) fn marker(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Characters => "<characters>",
        SymbolKind::Tokens => "<tokens>",
    }
}

fn marked_kind(name: &[u8]) -> Option<SymbolKind> {
    let kinds = [SymbolKind::Characters, SymbolKind::Tokens];
    kinds
        .into_iter()
        .find(|&kind| marker(kind).as_bytes() == name)
}

/// Whether a name means epsilon when there is no table.
fn is_epsilon(name: &[u8]) -> bool {
    name.eq_ignore_ascii_case(EPSILON.as_bytes()) || name.eq_ignore_ascii_case(b"<epsilon>")
}

/// Whether a name would not be read as a symbol.
pub(super) fn is_reserved(name: &[u8]) -> bool {
    is_epsilon(name) || marked_kind(name).is_some()
}

/// Where the symbol table of the file at `path` is written, and looked for.
pub(in crate::formats) fn table_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".syms");
    name.into()
}

/// Each label of a file, and the first line that has it.
pub(super) type Used<'f> = HashMap<&'f [u8], Line<'f>>;

/// A symbol: its label in the file, its name, and its number, which is 0 for epsilon.
struct Entry {
    label: Vec<u8>,
    name: Vec<u8>,
    number: u64,
}

/// The labels of a file as symbols. `None` is epsilon.
pub(super) struct Labels {
    pub(super) text: SymbolText,
    pub(super) symbols: HashMap<Vec<u8>, Option<u8>>,
}

impl Labels {
    pub(super) fn new(job: &Job<'_, '_>, used: &Used<'_>) -> Result<Self> {
        let beside = job.file.path.as_deref().map(table_path);
        let path = job
            .reader
            .isymbols
            .clone()
            .or(beside.filter(|path| path.is_file()));
        let mut entries = match path {
            Some(path) => from_table(&ModelFile::read(&path)?, used)?,
            None => from_labels(used),
        };
        entries.sort_by(|a, b| (a.number, &a.name).cmp(&(b.number, &b.name)));

        let (mut names, mut symbols) = (Vec::new(), HashMap::new());
        let mut marked = None;
        for Entry {
            label,
            name,
            number,
        } in entries
        {
            let kind = marked_kind(&name);
            marked = marked.or(kind);
            if number == 0 || kind.is_some() {
                symbols.insert(label, None);
                continue;
            }
            // `7` and `07` are one label.
            if names.last() != Some(&name) {
                names.push(name);
            }
            symbols.insert(label, Some((names.len() - 1) as u8));
        }
        let kind = job.reader.spelling.or(marked);
        let text = SymbolText::new(job.file, &names, kind.unwrap_or(SymbolKind::guess(&names)))?;
        Ok(Labels { text, symbols })
    }
}

/// With no table, labels are numbers if all of them can be, and otherwise names.
fn from_labels(used: &Used<'_>) -> Vec<Entry> {
    let are_numbers = used.keys().all(|label| whole(label).is_some());
    let entry = |&label: &&[u8]| {
        let (name, number) = match whole(label) {
            Some(number) if are_numbers => (number.to_string().into_bytes(), number),
            _ if is_epsilon(label) => (Vec::new(), 0),
            Some(number) => (label.to_vec(), number.saturating_add(1)),
            None => (label.to_vec(), u64::MAX),
        };
        Entry {
            label: label.to_vec(),
            name,
            number,
        }
    };
    used.keys().map(entry).collect()
}

/// Labels are the table's names if all of them can be, and otherwise its numbers. The alphabet is
/// the whole table if that fits, and otherwise the symbols in use.
fn from_table(table: &ModelFile, used: &Used<'_>) -> Result<Vec<Entry>> {
    let rows = table.lines().map(|line| {
        let mut words = line.words();
        match (words.next(), words.next(), words.next()) {
            (Some(name), Some(number), None) => Ok((name, line.whole(number, "a symbol")?)),
            _ => Err(line.fault("a symbol table has a name and a number on each line")),
        }
    });
    let (mut unnamed, mut symbols) = (used.clone(), 0);
    for row in rows.clone() {
        let (name, number) = row?;
        unnamed.remove(name);
        symbols += usize::from(number != 0 && marked_kind(name).is_none());
    }
    let by_number = !unnamed.is_empty() && used.keys().all(|label| whole(label).is_some());

    let mut missing = used.clone();
    let mut entries = Vec::new();
    if by_number && missing.remove(&b"0"[..]).is_some() {
        entries.push(Entry {
            label: b"0".to_vec(),
            name: Vec::new(),
            number: 0,
        });
    }
    for (name, number) in rows.flatten() {
        let label = if by_number {
            number.to_string().into_bytes()
        } else {
            name.to_vec()
        };
        if missing.remove(&label[..]).is_some() || (symbols <= MAX_SYMBOLS && number != 0) {
            entries.push(Entry {
                label,
                name: name.to_vec(),
                number,
            });
        }
    }
    match missing.into_iter().min_by_key(|(_, line)| line.number) {
        Some((label, line)) => Err(line.fault(format!(
            "{} is not in the symbol table {}",
            quote(label),
            table.name
        ))),
        None => Ok(entries),
    }
}
