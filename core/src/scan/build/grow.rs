//! Filling the trie with the prefixes that can still match.

use super::trie::{Counts, OPEN, Trie};
use crate::base::shortage::{Attempt, Shortage, require_room};
use crate::base::wide::exponent_of;
use crate::scan::prefix_scorer::{Entries, PrefixScorer, SCALE, Vector};
use crate::scan::table::{Kind, Record};

pub(super) struct Grower<'g, 'a> {
    trie: &'g mut Trie<'a>,
    scorer: &'g PrefixScorer<'g>,
    min_length: usize,
    window: u32,
    /// The exponent of the bound on all strings.
    best_exponent: i64,
    /// The bits in one symbol of uniform text.
    symbol_bits: f64,
}

impl<'g, 'a> Grower<'g, 'a> {
    pub(super) fn new(
        trie: &'g mut Trie<'a>,
        scorer: &'g PrefixScorer<'g>,
        min_length: usize,
        window: u32,
    ) -> Self {
        let model = &scorer.model;
        let best: f64 = model
            .initial
            .iter()
            .zip(scorer.onward)
            .map(|(i, h)| i * h)
            .sum();
        Grower {
            trie,
            scorer,
            min_length,
            window,
            best_exponent: exponent_of(best * SCALE),
            symbol_bits: libm::log(model.alphabet.count() as f64) * core::f64::consts::LOG2_E,
        }
    }

    /// Adds the row under the open cell `parent`, or the root, with its vector, records and open cells.
    fn expand(&mut self, parent: Option<usize>) -> Attempt<usize> {
        let (trie, scorer) = (&mut *self.trie, self.scorer);
        let start = trie.used.seeds;
        if start + PrefixScorer::width(&scorer.model) > trie.seeds.states.len() {
            return Err(Shortage::Memory);
        }
        let number = trie.add_row(parent)?;
        let (older_states, states) = trie.seeds.states.split_at_mut(start);
        let (older_weights, weights) = trie.seeds.weights.split_at_mut(start);
        let mut to = Entries { states, weights };
        let size = match parent {
            None => scorer.start(&mut to),
            Some(cell) => {
                trie.opens -= 1;
                let [first, size] = trie.rows[cell / trie.width].seed.map(|n| n as usize);
                let older = Vector {
                    states: older_states,
                    weights: older_weights,
                };
                scorer.step(
                    older.part(first, size),
                    (cell % trie.width) as u8,
                    &mut trie.sums,
                    &mut to,
                )
            }
        };
        trie.rows[number].seed = [start as u32, size as u32];
        trie.used.seeds += size;

        let length = trie.rows[number].depth + 1;
        let letters = (trie.width - 1) as f64;
        let above = parent.map(|cell| trie.rows[cell / trie.width].chance / letters as f32);
        trie.rows[number].chance = above.unwrap_or(1.0);
        trie.open_rate -= f64::from(above.unwrap_or(0.0));
        let chance = f64::from(trie.rows[number].chance) / letters;
        for symbol in 0..trie.width - 1 {
            let cell = number * trie.width + symbol;
            let step_result = scorer.look(trie.seeds.vector(start, size), symbol as u8);
            if step_result.probability >= scorer.floor && length as usize >= self.min_length {
                let record = Record::new(Kind::MATCH, length, step_result.probability.to_bits());
                trie.add_record(cell, record)?;
            }
            if step_result.onward >= scorer.least_onward() && length < self.window {
                // How rare the string is, in bits: in uniform text, or in text like the model's.
                let in_uniform = (f64::from(length) * self.symbol_bits) as u32;
                let in_model = (self.best_exponent - exponent_of(step_result.onward)).max(0) as u32;
                trie.cells[cell] = OPEN | in_uniform.min(in_model);
                trie.opens += 1;
                trie.open_rate += chance;
            }
        }
        Ok(number)
    }

    /// Grows the whole trie, depth first, so that only the vectors of one path are held.
    pub(super) fn grow_whole(&mut self, byte_limit: usize) -> Attempt {
        let width = self.trie.width;
        let (mut number, mut cell) = (self.expand(None)?, 0);
        while self.trie.opens > 0 {
            let rest = &self.trie.cells[cell..(number + 1) * width];
            if let Some(offset) = rest.iter().position(|entry| entry & OPEN != 0) {
                number = self.expand(Some(cell + offset))?;
                cell = number * width;
                require_room(self.trie.bytes(0) <= byte_limit)?;
            } else {
                let row = self.trie.rows[number];
                self.trie.used.seeds = row.seed[0] as usize;
                cell = row.parent as usize;
                number = cell / width;
            }
        }
        Ok(())
    }

    /// Grows the trie in rounds, each of rarer strings, until it is whole, or one more row might
    /// pass `share` or `byte_limit`, or would not be repaid. Every row keeps its vector.
    pub(super) fn grow_likeliest(
        &mut self,
        share: Counts,
        byte_limit: usize,
        repaid: usize,
    ) -> Attempt {
        let model = &self.scorer.model;
        let (width, seed_room) = (self.trie.width, PrefixScorer::width(model));
        let row_bytes = (8 + 2 * 16) * width + 12 * seed_room;
        let has_room = |trie: &Trie<'_>| {
            trie.used.rows < share.rows
                && trie.used.records + trie.opens + 2 * width <= share.records
                && trie.used.seeds + seed_room <= share.seeds
                && trie.bytes(model.states()) + row_bytes <= byte_limit
        };
        self.expand(None)?;
        let (mut rarity, mut step) = (0, 1);
        while self.trie.opens > 0 {
            let (before, mut cell) = (self.trie.used.rows, 0);
            while cell < self.trie.used.rows * width {
                if (OPEN..=OPEN | rarity).contains(&self.trie.cells[cell]) {
                    // A row saves time only where the text leaves the table. Text that is not
                    // uniform is allowed for by a least rate.
                    let worthwhile =
                        repaid as f64 * (2.0 * self.trie.open_rate).clamp(1.0 / 32.0, 1.0);
                    if !has_room(self.trie) || self.trie.used.rows as f64 > worthwhile {
                        return Ok(());
                    }
                    self.expand(Some(cell))?;
                }
                cell += 1;
            }
            // A round looks at every cell, so it should add a fair share of rows.
            step = if self.trie.used.rows > before + before / 16 {
                1
            } else {
                step + 1
            };
            rarity += step;
        }
        Ok(())
    }
}
