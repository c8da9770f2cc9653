//! A partial table's work on a strip of text, one kind of work at a time.
//!
//! Taken position by position, the time goes to mispredicted branches and to cache misses that come
//! one after another. Here all the lists are read, then all the open strings are walked, and then
//! the matches are put in order. A strip changes nothing in the stream, so one that has too many
//! matches or too long a string is simply done again by position.

use super::table::{Job, Lengths};
use super::unsorted::{STRIP, Unsorted};
use super::walks::{WALKS, Walks};
use crate::base::shortage::{Attempt, Shortage, require_room};
use crate::base::simd::Level;
use crate::scan::engines::shared::Retrace;
use crate::scan::table::{IRREGULAR, Record};

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Batch {
    /// The next record and the place of each list that is not finished.
    lists: [u32; STRIP],
    places: [u16; STRIP],
    records: [Record; STRIP],
    walks: Walks,
    pub(super) matches: Unsorted,
    /// The share of the room that the last strip took, in hundredths.
    pub(super) load: u64,
}

impl Batch {
    /// Gathers the matches of a strip, given the suffixes that are live before it, and gives those
    /// that are live after it. The strip may not fit.
    pub(super) fn gather(
        &mut self,
        job: &Job<'_>,
        before: Lengths,
        retrace: &mut Retrace<'_>,
    ) -> Attempt<Lengths> {
        let places = job.traced.entries.len();
        self.matches.begin(places, retrace.has_both_strands());
        let walks = Level::detect().run(
            #[inline(always)]
            || self.read_lists(job),
        )?;
        let from_table = self.matches.count();
        let after = match (walks, before) {
            (0, 0) => 0,
            _ => self
                .walks
                .run(job, walks, before, retrace, &mut self.matches)?,
        };
        self.load = self.matches.load()?.max(100 * walks / WALKS) as u64;
        if !job.is_tally {
            self.matches.take_logs(from_table);
        }
        Ok(after)
    }

    /// Starts `lists` with the places that have records to read, and gives their number.
    #[inline(always)]
    fn find_lists(&mut self, job: &Job<'_>) -> usize {
        let (traced, mut lists) = (&job.traced, 0);
        // Entries with a tally below this need no look at their records.
        let plain = if job.is_tally { IRREGULAR } else { 1 };
        let tallies = traced.entries.iter().map(|entry| entry & IRREGULAR);
        let (sum, most) = tallies.clone().fold((0, 0), |(sum, most), tally| {
            (sum + tally * u32::from(tally < plain), tally.max(most))
        });
        self.matches.tally = sum.into();
        if most >= plain {
            for (tally, place) in tallies.zip(0..) {
                self.places[lists % STRIP] = place;
                lists += usize::from(tally >= plain);
            }
        }
        for (index, &place) in self.lists.iter_mut().zip(&self.places[..lists]) {
            *index = traced.output(&job.engine.table, place.into());
        }
        lists
    }

    /// Sorts the strip's records into matches and walks: all first records, then all second ones,
    /// and so on. Gives the number of walks.
    #[inline(always)]
    fn read_lists(&mut self, job: &Job<'_>) -> Attempt<usize> {
        let (table, longest) = (job.engine.table, self.matches.longest());
        let (mut lists, mut walks) = (self.find_lists(job), 0);
        let mut matches = self.matches.writer();
        while lists > 0 {
            // Loops of their own, so that the loads overlap and each loop fits in registers.
            let (records, mut keys, mut kinds) = (&mut self.records[..lists], 0, u32::MAX);
            for (record, &index) in records.iter_mut().zip(&self.lists) {
                *record = table.record(index).ok_or(Shortage::Memory)?;
                (keys, kinds) = (keys | record.key(), kinds & record.key());
            }
            let [any, all] = [keys, kinds].map(|key| Record([0, 0, key, 0]));
            require_room(any.length() as usize <= longest)?;
            if !all.kind().is_match() {
                for (record, &place) in records.iter().zip(&self.places) {
                    self.walks.set(walks, record, place.into());
                    walks += usize::from(!record.kind().is_match());
                }
            }
            lists = 0;
            for (list, record) in records.iter().enumerate() {
                let (kind, place) = (record.kind(), self.places[list % STRIP]);
                let (at, length) = ((place.into(), kind.strand()), record.length() as usize);
                matches.add_if(kind.is_match(), at, length, record.value());
                (self.lists[lists % STRIP], self.places[lists % STRIP]) = (record.next(), place);
                lists += usize::from(table.has_record(record.next()));
            }
        }
        require_room(walks < WALKS)?;
        Ok(walks)
    }
}
