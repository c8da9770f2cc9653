//! Delivering the matches of many positions without a hard-to-predict branch on each.
//!
//! Tallies say where each position's matches go in one flat array. All first records are fetched,
//! then all second ones, and so on, so the loads overlap; one plain loop then delivers them.

use core::ops::ControlFlow;

use super::{IRREGULAR, Table, Traced};
use crate::scan::Match;

/// Positions taken together, so that a place fits in a byte.
const STRIP: usize = 256;
/// Matches flattened at once. A power of two.
const MATCHES: usize = 512;
/// Entries tested together.
const GROUP: usize = 16;

/// A pause: the symbols of the stretch that were read, and the record that is next at the last.
pub(super) type Pause = (usize, u32);

/// A match: the index of its record, and its place in the strip.
#[derive(Clone, Copy)]
#[repr(C, packed)]
struct Listed {
    index: u32,
    place: u8,
}

/// A list's last slot in `matches`, and how many records are left to fetch.
#[derive(Clone, Copy)]
struct Unfinished {
    slot: u16,
    left: u16,
}

/// Working memory: 4 KB.
pub(super) struct Lists {
    /// The places in the strip that have matches.
    places: [u8; STRIP],
    matches: [Listed; MATCHES],
    /// For each list with records still to fetch.
    unfinished: [Unfinished; STRIP],
}

impl Lists {
    pub(super) const EMPTY: Lists = Lists {
        places: [0; STRIP],
        matches: [Listed { index: 0, place: 0 }; MATCHES],
        unfinished: [Unfinished { slot: 0, left: 0 }; STRIP],
    };

    /// Delivers the matches of a stretch in which no entry is [`IRREGULAR`].
    #[inline(always)]
    pub(super) fn deliver(
        &mut self,
        table: &Table<'_>,
        traced: Traced<'_>,
        on_match: &mut (impl FnMut(Match) -> ControlFlow<()> + ?Sized),
    ) -> ControlFlow<Pause> {
        for start in (0..traced.entries.len()).step_by(STRIP) {
            let strip = traced.part(start, STRIP);
            let mut places = 0..self.find_places(strip.entries);
            while !places.is_empty() {
                let count = self.flatten(table, &strip, &mut places);
                for &Listed { index, place } in &self.matches[..count] {
                    if let Some(record) = table.record(index)
                        && on_match(record.to_match(strip.position + u64::from(place) + 1))
                            .is_break()
                    {
                        return ControlFlow::Break((start + usize::from(place) + 1, record.next()));
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Fills `places`, and gives their number.
    fn find_places(&mut self, entries: &[u32]) -> usize {
        let mut count = 0;
        let mut list = |entries: &[u32], first: usize| {
            for (offset, entry) in entries.iter().enumerate() {
                self.places[count % STRIP] = (first + offset) as u8;
                count += usize::from(entry & IRREGULAR != 0);
            }
        };
        let (groups, rest) = entries.as_chunks::<GROUP>();
        for (number, group) in groups.iter().enumerate() {
            if group.iter().fold(0, |any, entry| any | entry) & IRREGULAR != 0 {
                list(group, number * GROUP);
            }
        }
        list(rest, groups.len() * GROUP);
        count
    }

    /// Fills `matches` from as many of `places` as fit, and gives the number of matches.
    // Inlined, it shares registers with the delivery, and its selects become branches.
    #[inline(never)]
    fn flatten(
        &mut self,
        table: &Table<'_>,
        strip: &Traced<'_>,
        places: &mut core::ops::Range<usize>,
    ) -> usize {
        let (mut count, mut lists) = (0, 0);
        while count < MATCHES - IRREGULAR as usize
            && let Some(place) = places.next().map(|index| self.places[index % STRIP])
        {
            let tally = strip.entries[usize::from(place)] & IRREGULAR;
            self.matches[count] = Listed {
                index: strip.output(table, place.into()),
                place,
            };
            self.unfinished[lists % STRIP] = Unfinished {
                slot: count as u16,
                left: tally as u16 - 1,
            };
            (count, lists) = (count + tally as usize, lists + usize::from(tally > 1));
        }
        while lists > 0 {
            for list in 0..core::mem::take(&mut lists) {
                let Unfinished { slot, left } = self.unfinished[list % STRIP];
                let Listed { index, place } = self.matches[usize::from(slot) % MATCHES];
                let next = table.record(index).map_or(index, |record| record.next());
                self.matches[usize::from(slot + 1) % MATCHES] = Listed { index: next, place };
                self.unfinished[lists % STRIP] = Unfinished {
                    slot: slot + 1,
                    left: left - 1,
                };
                lists += usize::from(left > 1);
            }
        }
        count
    }
}
