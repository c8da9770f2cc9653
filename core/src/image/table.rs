//! A scan table's sections. The scan module owns their layout, and checks their contents.

use super::container::{Checked, Sections, Tag};
use crate::scan::{Header, Parts};

pub(super) fn store<'a>(parts: &'a Parts<'a>, sections: &mut Sections<'a>) {
    sections.set(Tag::TableHeader, core::slice::from_ref(&parts.header));
    sections.set(Tag::Classes, parts.classes);
    sections.set(Tag::TableCells, parts.cells);
    sections.set(Tag::Outputs, parts.outputs);
    sections.set(Tag::Records, parts.records);
    sections.set(Tag::Onward, parts.onward);
    sections.set(Tag::SeedStates, parts.seed_states);
    sections.set(Tag::SeedWeights, parts.seed_weights);
}

pub(super) fn load<'a>(sections: &Sections<'a>) -> Checked<Option<Parts<'a>>> {
    let classes = sections.bytes(Tag::Classes);
    let header = match sections.get::<Header>(Tag::TableHeader)? {
        [] if classes.is_empty() => return Ok(None),
        [header] => *header,
        _ => return Err(c"a section has the wrong length"),
    };
    Ok(Some(Parts {
        header,
        classes,
        cells: sections.get(Tag::TableCells)?,
        outputs: sections.get(Tag::Outputs)?,
        records: sections.get(Tag::Records)?,
        onward: sections.get(Tag::Onward)?,
        seed_states: sections.get(Tag::SeedStates)?,
        seed_weights: sections.get(Tag::SeedWeights)?,
    }))
}
