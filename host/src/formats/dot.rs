//! Graphviz drawings. Nodes are numbered, so that names appear only inside escaped labels.

use std::io::{self, Write};

use kmps_core::Model;

use super::symbols::printable;
use crate::model_file::rounded;

const DIGITS: usize = 4;

/// `name` inside a quoted label, where Graphviz gives meaning to backslashes and to `&`.
fn escape(name: &[u8]) -> String {
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\\' => text.extend(['\\', character]),
                '&' => text.push_str("&amp;"),
                _ if character.is_control() => text += &format!("\\{}", character.escape_default()),
                _ => text.push(character),
            }
        }
        text.extend(
            chunk
                .invalid()
                .iter()
                .map(|byte| format!("\\\\x{byte:02x}")),
        );
    }
    text
}

/// A final state has two circles and shows its weight. Arcs between the same states share an edge.
pub(super) fn write(model: &Model<'_>, out: &mut dyn Write) -> io::Result<()> {
    let alphabet = model.alphabet();
    let label = |symbol| escape(printable(alphabet.name(symbol as u8)).as_bytes());
    let symbols: Vec<_> = (0..alphabet.count()).map(label).collect();
    writeln!(
        out,
        "digraph model {{\n  rankdir=LR;\n  node [shape=circle];"
    )?;
    for state in 0..model.states() {
        let name = model
            .state_name(state)
            .map_or_else(|| state.to_string(), escape);
        match model.final_weight(state) {
            0.0 => writeln!(out, "  {state} [label=\"{name}\"];")?,
            stop => {
                let stop = rounded(stop, DIGITS);
                writeln!(
                    out,
                    "  {state} [label=\"{name}\\n{stop}\", shape=doublecircle];"
                )?;
            }
        }
        if model.initial_weight(state) > 0.0 {
            let weight = rounded(model.initial_weight(state), DIGITS);
            writeln!(out, "  start{state} [shape=point];")?;
            writeln!(out, "  start{state} -> {state} [label=\"{weight}\"];")?;
        }
        let mut arcs: Vec<_> = model.arcs(state).collect();
        arcs.sort_by_key(|arc| arc.target);
        for edge in arcs.chunk_by(|a, b| a.target == b.target) {
            let lines = edge.iter().map(|arc| {
                format!(
                    "{} / {}",
                    symbols[usize::from(arc.symbol)],
                    rounded(arc.weight, DIGITS)
                )
            });
            let label = lines.collect::<Vec<_>>().join("\\n");
            writeln!(out, "  {state} -> {} [label=\"{label}\"];", edge[0].target)?;
        }
    }
    writeln!(out, "}}")
}
