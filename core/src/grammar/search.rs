//! A grammar's most probable strings: the general algorithm of de la Higuera and Oncina, which
//! bounds the strings after a prefix by the prefix's probability, taken best first.

use super::chart::{Chart, ITEM_BYTES};
use super::{Grammar, Sampler};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::number::Paths;
use crate::consensus::{HARD_SEARCH, Method, Options, Ranking, Search, Spare};
use crate::sample;

fn sampling(options: &Options) -> sample::Options {
    sample::Options {
        seed: options.seed,
        ..sample::Options::default()
    }
}

fn layout<'g, 'a>(
    arena: &mut Arena<'a>,
    grammar: &'g Grammar<'g>,
    options: &Options,
    spare: Spare,
) -> (&'a mut [u8], Search<'a>, Chart<'g, 'a>) {
    let sampler = match options.method {
        Method::Sampling => Sampler::size(grammar, &sampling(options)),
        _ => 0,
    };
    let length = options.usual_length();
    let columns = spare.items(length.saturating_add(1), 1, Chart::column_bytes(grammar));
    let items = length.saturating_mul(grammar.rules.shape.slots.clamp(64, 4096));
    let items = spare.items(items, Spare::MACHINE - 1, ITEM_BYTES);
    (
        arena.take_dirty(sampler),
        Search::new(arena, grammar.alphabet.count(), options, spare),
        Chart::new(arena, grammar, columns, items),
    )
}

/// The least memory that [`consensus`] accepts. More lets it reach longer strings and keep more of
/// them, and never changes an exact answer.
pub fn consensus_size(grammar: &Grammar<'_>, options: &Options) -> usize {
    Arena::measure(|arena| layout(arena, grammar, options, Spare::default()))
}

/// The memory to give [`consensus`]. It holds the strings wanted, and lets all but hard searches finish.
pub fn consensus_recommended_size(grammar: &Grammar<'_>, options: &Options) -> usize {
    consensus_size(grammar, options).saturating_add(options.recommended_spare(HARD_SEARCH))
}

/// As [`crate::consensus::search`], with derivations for paths. If the worst string wanted has
/// probability `p`, at most `1 / p` prefixes of each length need to be parsed.
pub fn consensus<'a>(
    grammar: &Grammar<'_>,
    options: &Options,
    memory: &'a mut [u8],
) -> Result<Ranking<'a>> {
    options.check()?;
    let least = consensus_size(grammar, options);
    let spare = Spare::beyond(least, memory)?;
    let (sampler, mut search, mut chart) = layout(&mut Arena::new(memory), grammar, options, spare);
    if options.method == Method::Sampling {
        let mut sampler = Sampler::new(grammar, &sampling(options), sampler)?;
        chart.start(Paths::Sum);
        search.monte_carlo(
            &mut chart,
            &grammar.alphabet,
            options,
            grammar.log_mass(),
            |out, budget| sampler.attempt(out, budget),
        )?;
    } else {
        chart.start(Paths::Best);
        search.run(&mut chart, options);
    }
    Ok(search.finish(&grammar.alphabet))
}
