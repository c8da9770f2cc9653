//! Writing an acceptor for `fstcompile --acceptor --arc_type=log64 --isymbols=TABLE`.

use std::io::{self, Write};

use kmps_core::Model;
use kmps_core::model::{Alphabet, Spelling};

use super::labels::{EPSILON, marker};
use crate::formats::file::whole;
use crate::formats::symbols::{SymbolKind, printable};

/// The label of each symbol; then a marker, if a reader would otherwise take the labels for
/// numbers, or tokens for characters.
fn labels(alphabet: &Alphabet<'_>) -> io::Result<Vec<String>> {
    let name = |symbol| printable(alphabet.name(symbol as u8));
    let mut labels: Vec<_> = (0..alphabet.count()).map(name).collect();
    let reserved = [
        EPSILON,
        marker(SymbolKind::Characters),
        marker(SymbolKind::Tokens),
    ];
    if let Some(label) = labels
        .iter()
        .find(|label| reserved.contains(&label.as_str()))
    {
        return Err(io::Error::other(format!(
            "the token `{label}` cannot be an OpenFst label"
        )));
    }
    let kind = match alphabet.spelling() {
        Spelling::Tokens => SymbolKind::Tokens,
        _ => SymbolKind::Characters,
    };
    let are_numbers = labels.iter().all(|label| whole(label.as_bytes()).is_some());
    if are_numbers || SymbolKind::guess(&labels) != kind {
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
    let labels = labels(model.alphabet())?;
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
    let mut numbered = labels(model.alphabet())?.into_iter().zip(1..);
    numbered.try_for_each(|(label, number)| writeln!(out, "{label}\t{number}"))
}
