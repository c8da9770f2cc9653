//! The records to learn from, held in memory.

use kmps_core::learn::Sample;

use crate::failure::{Failure, Result};
use crate::input::Records;

/// Records end to end, with what a message needs to name them.
#[derive(Clone, Debug, Default)]
pub struct Data {
    text: Vec<u8>,
    ends: Vec<usize>,
    names: Vec<u8>,
    name_ends: Vec<usize>,
    /// Where they came from, for messages. May be empty.
    pub source: String,
}

impl Data {
    /// All of `records`. `progress` is told the bytes read so far.
    pub fn read(records: &mut Records<'_>, progress: &mut dyn FnMut(u64)) -> Result<Self> {
        /// Progress is shown after this many bytes of a long record.
        const CHUNK: usize = 1 << 20;
        let mut data = Data::default();
        while records.next_record()? {
            loop {
                let want = data.text.len() + CHUNK;
                let has_ended = records.append(&mut data.text, want)?;
                progress(records.progress().0);
                if has_ended {
                    break;
                }
            }
            data.push(records.name(), &[]);
        }
        Ok(data)
    }

    /// Adds a record. With no `name`, messages give its number from 1.
    pub fn push(&mut self, name: &[u8], record: &[u8]) {
        self.text.extend_from_slice(record);
        self.ends.push(self.text.len());
        self.names.extend_from_slice(name);
        self.name_ends.push(self.names.len());
    }

    /// The number of records.
    pub fn records(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn sample(&self) -> Result<Sample<'_>> {
        Ok(Sample::records(&self.text, &self.ends)?)
    }

    pub(super) fn record(&self, record: usize) -> &[u8] {
        part(&self.text, &self.ends, record)
    }

    pub(super) fn place(&self, record: usize) -> String {
        match part(&self.names, &self.name_ends, record) {
            [] => format!("record {}", record + 1),
            name => format!("record {}", String::from_utf8_lossy(name)),
        }
    }

    /// Names the source in `failure`.
    pub(super) fn blame(&self, failure: impl Into<Failure>) -> Failure {
        match self.source.as_str() {
            "" => failure.into(),
            source => failure.into().at(source),
        }
    }
}

fn part<'a>(bytes: &'a [u8], ends: &[usize], number: usize) -> &'a [u8] {
    &bytes[number.checked_sub(1).map_or(0, |last| ends[last])..ends[number]]
}
