//! A scan table's sections. The scan module owns their layout, and checks their contents.

use super::container::{Draft, Sections, Tag};
use crate::scan::Parts;

pub(super) fn store<'a>(parts: &'a Parts<'a>, sections: &mut Draft<'a>) {
    sections.set(Tag::TableHeader, core::slice::from_ref(&parts.header));
    sections.set(Tag::Classes, parts.classes);
    sections.set(Tag::TableCells, parts.cells);
    sections.set(Tag::Outputs, parts.outputs);
    sections.set(Tag::Records, parts.records);
    sections.set(Tag::Onward, parts.onward);
    sections.set(Tag::SeedStates, parts.seed_states);
    sections.set(Tag::SeedWeights, parts.seed_weights);
}

/// The table as stored, if there is one. A header of the wrong length becomes one that is refused.
pub(super) fn view(sections: Sections<'_>) -> Option<Parts<'_>> {
    let classes = sections.bytes(Tag::Classes);
    let header = match sections.bytes(Tag::TableHeader) {
        [] if classes.is_empty() => return None,
        bytes => bytemuck::try_pod_read_unaligned(bytes).unwrap_or_default(),
    };
    Some(Parts {
        header,
        classes,
        cells: sections.get(Tag::TableCells),
        outputs: sections.get(Tag::Outputs),
        records: sections.get(Tag::Records),
        onward: sections.get(Tag::Onward),
        seed_states: sections.get(Tag::SeedStates),
        seed_weights: sections.get(Tag::SeedWeights),
    })
}
