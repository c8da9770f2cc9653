//! Writing an acceptor for `fstcompile --acceptor --arc_type=log64 --isymbols=TABLE`.

use std::io::{self, Write};

use kmps_core::Model;
use kmps_core::model::Spelling;

use super::special::{EPSILON, Special, is_reserved, marker};
use crate::formats::symbols::{SymbolKind, printable};
use crate::model_file::{real, whole};

/// The label of each symbol; then a marker, if a reader could otherwise take labels for numbers or
/// weights or epsilon, or tokens for characters. With no table it sees only the labels that are on arcs.
fn labels(model: &Model<'_>) -> io::Result<Vec<String>> {
    let alphabet = model.alphabet();
    let kind = match alphabet.spelling() {
        Spelling::Tokens => SymbolKind::Tokens,
        _ => SymbolKind::Characters,
    };
    let name = |symbol| match kind {
        SymbolKind::Characters => printable(alphabet.name(symbol as u8)),
        SymbolKind::Tokens => String::from_utf8_lossy(alphabet.name(symbol as u8)).into_owned(),
    };
    let mut labels: Vec<_> = (0..alphabet.count()).map(name).collect();
    if let Some(label) = labels.iter().find(|label| is_reserved(label.as_bytes())) {
        let cause = format!("the token `{label}` cannot be an OpenFst label");
        return Err(io::Error::other(cause));
    }
    let mut is_used = vec![false; labels.len()];
    for arc in (0..model.states()).flat_map(|state| model.arcs(state)) {
        is_used[usize::from(arc.symbol)] = true;
    }
    let used = labels.iter().zip(is_used).filter(|&(_, is_used)| is_used);
    let used: Vec<_> = used.map(|(label, _)| label.as_bytes()).collect();
    let is_weight = |label: &&[u8]| real(label).is_some() && whole(label).is_none();
    if used.iter().all(|label| whole(label).is_some())
        || used.iter().any(is_weight)
        || labels
            .iter()
            .any(|label| Special::of(label.as_bytes()).is_some())
        || [SymbolKind::guess(&labels), SymbolKind::guess(&used)] != [kind; 2]
    {
        labels.push(marker(kind).to_owned());
    }
    Ok(labels)
}

/// Ends a line with the weight of `probability`, which OpenFst leaves out if it is 0.
fn end_line(out: &mut dyn Write, probability: f64) -> io::Result<()> {
    match probability {
        1.0 => writeln!(out),
        0.0 => writeln!(out, "\tInfinity"),
        _ => writeln!(out, "\t{:?}", -probability.ln()),
    }
}

pub(in crate::formats) fn write(model: &Model<'_>, out: &mut dyn Write) -> io::Result<()> {
    let labels = labels(model)?;
    let states = model.states();
    let initial: Vec<_> = (0..states)
        .filter(|&s| model.initial_weight(s) > 0.0)
        .collect();
    let start = match initial[..] {
        [only] if model.initial_weight(only) == 1.0 => only,
        _ => states,
    };
    if let Some(marker) = labels.get(model.alphabet().count()) {
        write!(out, "{start}\t{start}\t{marker}")?;
        end_line(out, 0.0)?;
    }
    // OpenFst has one initial state and no initial weight, so a state may have to be added.
    for &state in initial.iter().filter(|_| start == states) {
        write!(out, "{start}\t{state}\t{EPSILON}")?;
        end_line(out, model.initial_weight(state))?;
    }
    let others = (0..states).filter(|&state| state != start);
    for state in (start..states).take(1).chain(others) {
        for arc in model.arcs(state) {
            write!(
                out,
                "{state}\t{}\t{}",
                arc.target,
                labels[usize::from(arc.symbol)]
            )?;
            end_line(out, arc.weight)?;
        }
        let stop = if model.is_endless() {
            1.0
        } else {
            model.final_weight(state)
        };
        // With no line for a final state at all, the text could be taken for a matrix of counts.
        if stop > 0.0 || state == initial[0] || model.arcs(state).next().is_none() {
            write!(out, "{state}")?;
            end_line(out, stop)?;
        }
    }
    Ok(())
}

pub(in crate::formats) fn write_table(model: &Model<'_>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{EPSILON}\t0")?;
    let mut numbered = labels(model)?.into_iter().zip(1..);
    numbered.try_for_each(|(label, number)| writeln!(out, "{label}\t{number}"))
}
