//! The most probable original of a noisy record.
//!
//! The answer is the best path through the model together with the best alignment to the record.
//! For a deterministic model with substitutions alone, each string has one of each, so that is
//! exactly the most probable original.
//!
//! Scratch memory does not grow with the record. Steps are kept for a window of symbols. The search
//! then runs on without keeping any, until every surviving path passes through one state at the
//! window's end. The window is traced back from that state, and the next one starts from it.
//!
//! In a large word list or Markov chain, paths that cannot win are dropped (`prospects`).
//!
//! ```
//! use kmps_core::correct::{Corrector, Options};
//! use kmps_core::model::{Builder, Plan, Symbols};
//!
//! let mut plan = Plan::new(Symbols::Bytes(b"ab"), 2, 2);
//! plan.endless = true;
//! let mut memory = vec![0; plan.size()];
//! let mut alternating = Builder::new(&plan, &mut memory)?;
//! alternating.initial(0, 1.0)?;
//! alternating.arc(0, 0, 1, 1.0)?;
//! alternating.arc(1, 1, 0, 1.0)?;
//! let model = alternating.finish()?;
//!
//! let mut options = Options::default();
//! options.error_rate = 0.1;
//! let mut scratch = vec![0; Corrector::size(&model, &options)];
//! let mut corrector = Corrector::new(&model, &options, &mut scratch)?;
//! let mut original = [0; 6];
//! corrector.finish(b"abbb?b", &mut original)?;
//! assert_eq!(&original, b"ababab");
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod channel;
mod column;
mod confusion;
mod merging;
mod openings;
mod prospects;
mod queue;
mod trellis;

pub use channel::Options;
pub use confusion::parse_confusion;

use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::model::{Model, SUM_TOLERANCE};
use prospects::Kind;
use trellis::{Anchor, Trellis};

/// What one call settled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correction {
    /// How many observed codes are dealt with.
    pub consumed: usize,
    /// How many codes of the original were written.
    pub length: usize,
    /// The natural log of the probability of the original and of the noise that made the record
    /// from it; before the record ends, of the part settled so far. It is `-inf` when nothing
    /// explains the record, and what earlier calls wrote is then void.
    pub log_probability: f64,
}

/// Corrects one record after another, for one model and one kind of noise.
///
/// Each symbol costs a pass over the arcs (two with deletions), or over those of the states in the
/// beam. In a large word list or Markov chain it costs only those of the paths that could still
/// win, with the same answer. A model whose paths never merge needs the whole record at once, and can cost that for each
/// window.
pub struct Corrector<'a> {
    trellis: Trellis<'a>,
    anchor: Anchor,
}

impl<'a> Corrector<'a> {
    /// The least memory that [`Corrector::new`] accepts: about 180 bytes a state and 8 an arc.
    /// Each further 4 bytes a state lengthen the window from about 30 symbols by one. A few hundred
    /// symbols about halve the time, and without a beam never change the answer.
    pub fn size(model: &Model<'a>, options: &Options<'_>) -> usize {
        Arena::measure(|arena| Trellis::new(arena, model, options))
    }

    /// Prepares for the first record, in time linear in the model's size.
    pub fn new(model: &Model<'a>, options: &Options<'_>, memory: &'a mut [u8]) -> Result<Self> {
        options.check(model.alphabet.count())?;
        if memory.len() < Self::size(model, options) {
            return Err(Error::too_small(Self::size(model, options)));
        }
        let mut trellis = Trellis::new(&mut Arena::new(memory), model, options);
        trellis.prepare();
        let anchor = Anchor::Start;
        Ok(Corrector { trellis, anchor })
    }

    /// Corrects as much of a record as is certain from the codes in `observed`. Pass the codes that
    /// were not consumed again, with more after them, to this or to [`Corrector::finish`].
    ///
    /// Without deletions, `original` need be no longer than `observed`. If it is too short, nothing
    /// is consumed and the error gives the length needed.
    pub fn feed(&mut self, observed: &[u8], original: &mut [u8]) -> Result<Correction> {
        self.run(observed, false, original)
    }

    /// Corrects a whole record, or the rest of one, and makes ready for the next. `original` is as
    /// for [`Corrector::feed`].
    pub fn finish(&mut self, observed: &[u8], original: &mut [u8]) -> Result<Correction> {
        self.run(observed, true, original)
    }

    /// Abandons the record under way.
    pub fn reset(&mut self) {
        self.anchor = Anchor::Start;
    }

    fn run(&mut self, observed: &[u8], ends: bool, original: &mut [u8]) -> Result<Correction> {
        let (mut anchor, mut correction) = match self.trellis.prospects.kind {
            Kind::Ending if ends => self.settle_best_first(observed, original),
            _ => self.settle(observed, ends, original),
        };
        if correction.log_probability == f64::NEG_INFINITY && self.trellis.beam.is_finite() {
            // The beam may have dropped every path that could go on.
            let beam = core::mem::replace(&mut self.trellis.beam, f64::INFINITY);
            (anchor, correction) = self.settle(observed, ends, original);
            self.trellis.beam = beam;
        }
        if correction.length > original.len() {
            return Err(Error::short_output(correction.length));
        }
        self.anchor = if ends { Anchor::Start } else { anchor };
        Ok(correction)
    }

    /// Settles a record's end with ever lower aims, until the best path reaches one.
    fn settle_best_first(&mut self, observed: &[u8], original: &mut [u8]) -> (Anchor, Correction) {
        /// How far the first aim is under the best path dropped: less than a likely error costs.
        const FIRST_DEPTH: f64 = 1.0;
        // A row of a confusion matrix may sum to a little over 1.
        let excess = observed.len() as f64 * SUM_TOLERANCE;
        let (mut aim, mut depth) = (f64::INFINITY, FIRST_DEPTH);
        loop {
            (self.trellis.aim, self.trellis.best_dropped) = (aim - excess, f64::NEG_INFINITY);
            let settled = self.settle(observed, true, original);
            let (total, dropped) = (settled.1.log_probability, self.trellis.best_dropped);
            if total >= aim || dropped == f64::NEG_INFINITY {
                self.trellis.aim = f64::NEG_INFINITY;
                return settled;
            }
            aim = total.max(dropped - depth);
            depth *= 1.5;
        }
    }

    /// Settles window after window. Counts, but does not write, what `original` has no room for.
    fn settle(&mut self, observed: &[u8], ends: bool, original: &mut [u8]) -> (Anchor, Correction) {
        let (mut anchor, mut consumed, mut length) = (self.anchor, 0, 0);
        loop {
            let rest = &observed[consumed..];
            // Half is left to look ahead in, unless the record's end will decide.
            let most = if ends { rest.len() } else { rest.len() / 2 };
            let window = most.min(self.trellis.window());
            let decided = (ends || window > 0).then(|| self.decide(anchor, rest, window, ends));
            let Some(next) = decided.flatten() else { break };
            anchor = next;
            let Anchor::At { state, .. } = anchor else {
                break;
            };
            let start = length;
            for code in self.trellis.trace(state, window) {
                if let Some(slot) = original.get_mut(length) {
                    *slot = code;
                }
                length += 1;
            }
            original.get_mut(start..length).map(<[u8]>::reverse);
            consumed += window;
            if consumed == observed.len() {
                break;
            }
        }
        let log_probability = match anchor {
            Anchor::Start if !ends => 0.0,
            Anchor::At { score, .. } if !ends => score,
            _ => self.trellis.total(anchor),
        };
        if log_probability == f64::NEG_INFINITY {
            (consumed, length) = (observed.len(), 0);
        }
        let correction = Correction {
            consumed,
            length,
            log_probability,
        };
        (anchor, correction)
    }

    /// Where the best path from `anchor` is after `window` codes, if `observed` is enough to tell.
    fn decide(
        &mut self,
        from: Anchor,
        observed: &[u8],
        window: usize,
        ends: bool,
    ) -> Option<Anchor> {
        let trellis = &mut self.trellis;
        trellis.begin(from);
        for (before, &code) in observed[..window].iter().enumerate() {
            trellis.advance(code, before + 1);
        }
        trellis.mark();
        for &code in &observed[window..] {
            if let Some(origin) = trellis.common_origin() {
                return Some(origin);
            }
            trellis.advance(code, window + 1);
        }
        ends.then(|| trellis.origin_of_best())
    }
}
