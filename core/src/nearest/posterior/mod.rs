//! Ranking by the model times a noise channel. Shares need the total, so no string is pruned.

mod neighbors;
mod noise;

pub use noise::Noise;

use super::query::{Options, Query, Rank, Shape};
use super::ranking::{Found, Ranking};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::proof::{Budget, Proof};
use crate::base::wide::Wide;
use crate::model::Model;
use neighbors::Neighbors;
use noise::Likelihood;

/// The outcome of [`posterior`].
#[derive(Clone, Copy, Debug)]
pub struct Posterior<'m> {
    found: Found<'m>,
    shares: &'m [f64],
}

impl<'m> Posterior<'m> {
    /// The strings, the greatest share first. Their probabilities are the model's alone.
    pub fn found(&self) -> Found<'m> {
        self.found
    }

    /// For each string, the probability that it is the original, given that one within reach is.
    /// If the budget ended first, only the strings seen by then count.
    pub fn shares(&self) -> &'m [f64] {
        self.shares
    }
}

struct Parts<'m, 'n> {
    ranking: Ranking<'m>,
    shares: &'m mut [f64],
    neighbors: Neighbors<'m>,
    likelihood: Likelihood<'n>,
}

impl<'m: 'n, 'n> Parts<'m, 'n> {
    fn new(arena: &mut Arena<'m>, shape: &Shape) -> Self {
        Parts {
            ranking: Ranking::new(arena, shape),
            shares: arena.take_dirty(shape.top),
            neighbors: Neighbors::new(arena, shape),
            likelihood: Likelihood::new(arena, shape),
        }
    }
}

/// The memory that [`posterior`] needs for an input of `length` codes or fewer. It grows as length ×
/// edits, and as length × states if the model is not deterministic. More is of no use.
pub fn posterior_size(model: &Model<'_>, length: usize, options: &Options) -> usize {
    Arena::measure(|arena| Parts::new(arena, &Shape::new(model, length, options)))
}

/// The likeliest originals of `text` within `options.edits`: by the model's probability times that
/// of `noise` making `text` from them. Strings that it cannot have come from are left out.
///
/// `options.rank` must be the default. `options.threshold` applies to the model's probability, and
/// strings under it still count in the total. The time grows with the model's strings within reach:
/// few in a word list, but about `(length × symbols)^edits / edits!` in a chain.
///
/// ```
/// use kmps_core::model::list;
/// use kmps_core::nearest::{self, Noise, Options};
///
/// let text = b"ACGT\nACCA\n";
/// let mut memory = vec![0; list::size(text)?];
/// let model = list::parse(text, &mut memory)?;
///
/// let (mut options, mut noise) = (Options::default(), Noise::default());
/// options.edits = 1;
/// noise.qualities = Some(&[40, 40, 40, 10]);
/// let mut scratch = vec![0; nearest::posterior_size(&model, 4, &options)];
/// let best = nearest::posterior(&model, b"ACGA", &options, &noise, &mut scratch)?;
/// assert_eq!(best.found().get(0).unwrap().string, b"ACGT");
/// assert!(best.shares()[0] > 0.999);
/// # Ok::<(), kmps_core::Error>(())
/// ```
pub fn posterior<'m>(
    model: &Model<'_>,
    text: &[u8],
    options: &Options,
    noise: &Noise<'_>,
    memory: &'m mut [u8],
) -> Result<Posterior<'m>> {
    if options.rank != Rank::default() {
        return Err(Error::argument(
            c"a posterior search has its own order, so leave the rank unset",
        ));
    }
    let mut query = Query::new(model, text, options)?;
    let threshold = core::mem::replace(&mut query.threshold, Wide::ZERO);
    noise.check(&query.shape)?;
    let mut arena = Arena::new(memory);
    let Parts {
        mut ranking,
        shares,
        mut neighbors,
        mut likelihood,
    } = Parts::new(&mut arena, &query.shape);
    arena.check()?;
    likelihood.prepare(noise, &query.shape);

    let mut total = Wide::ZERO;
    let outcome = neighbors.run(&query, &mut Budget::new(options.budget), |string, prior| {
        let (likelihood, mut steps) = likelihood.of(&query, string);
        total += prior * likelihood;
        if prior >= threshold {
            steps += ranking.offer(&query, &mut string.iter().copied(), prior * likelihood);
        }
        steps
    });
    let mut count = 0;
    ranking.rescore(|string, joint| {
        shares[count] = (joint / total).over_power_of_two(0);
        count += 1;
        neighbors.probability(&query, string)
    });
    let proof = outcome.map_or(Proof::Bound(query.shape.trivial_bound()), |()| Proof::Exact);
    Ok(Posterior {
        found: ranking.finish(&query, proof),
        shares: &shares[..count],
    })
}
