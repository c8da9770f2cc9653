//! Comparing two models: takes each measure by the best route that applies to them.

use core::f64::consts::{LN_2, LOG2_E};

use super::equivalence::{self, Equivalence};
use super::estimates::{self, Means};
use super::joint::Joint;
use super::tzeng::Tolerance;
use super::{Comparison, Measure, Options, brackets, coemission, entropy};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::proof::Budget;
use crate::base::wide::Wide;
use crate::combine::graph::{Graph, Shape};
use crate::combine::mass::Weigher;
use crate::model::{Model, SUM_TOLERANCE};

/// The default budget for the brackets, which tighten only slowly with more.
const BRACKET_STEPS: u64 = 20_000_000;
/// The default budget for the estimates, which keeps a comparison of large models to seconds.
const SAMPLING_STEPS: u64 = 150_000_000;
/// The strings drawn by default: a standard error of 1% of the standard deviation.
const SAMPLES: usize = 10_000;
/// More than the relative error of a solved sum.
const SOLVER_ERROR: f64 = 1e-9;

/// The witness, and the mass of each state.
fn layout<'a>(arena: &mut Arena<'a>, joint: &Joint<'_>) -> (&'a mut [u8], &'a mut [Wide]) {
    (
        equivalence::take_witness(arena, joint),
        arena.take_dirty(joint.states()),
    )
}

/// Memory that always suffices for [`models`]. It allows for every pair of states, and less is
/// usually enough.
pub fn models_size(first: &Model<'_>, second: &Model<'_>) -> usize {
    let Ok(joint) = Joint::new(first, second) else {
        return 0;
    };
    let steps = [
        equivalence::scratch_size(&joint),
        coemission::size(first, second),
        coemission::size(first, first).max(coemission::size(second, second)),
        entropy::size(first, first).max(entropy::size(first, second)),
    ];
    size_with(&joint, &steps)
}

/// The memory that [`models`] needs with these options, found by counting the pairs of states that
/// can be reached, and as [`equivalence_tight_size`](super::equivalence_tight_size) does. While
/// `scratch` is short, the error asks for more.
pub fn models_tight_size(
    first: &Model<'_>,
    second: &Model<'_>,
    options: &Options,
    scratch: &mut [u8],
) -> Result<usize> {
    let joint = Joint::new(first, second)?;
    let steps = [
        coemission::tight_size(first, second, scratch)?,
        coemission::tight_size(first, first, scratch)?,
        coemission::tight_size(second, second, scratch)?,
        entropy::tight_size(first, first, scratch)?,
        entropy::tight_size(first, second, scratch)?,
        equivalence::tight_scratch_size(&joint, options, scratch)?,
    ];
    Ok(size_with(&joint, &steps))
}

/// The whole memory, given the scratch of the `steps` whose need is more than linear.
fn size_with(joint: &Joint<'_>, steps: &[usize]) -> usize {
    let weigher_size = |model| Arena::measure(|arena| Weigher::new(arena, Shape::of(model)));
    let [first, second] = joint.models.map(weigher_size);
    let linear = [first, second, brackets::size(joint), estimates::size(joint)];
    let scratch = steps.iter().copied().chain(linear).fold(0, usize::max);
    Arena::measure(|arena| (layout(arena, joint), arena.take_dirty::<u8>(scratch)))
}

/// Compares two models, which must be both endless or both not. More memory never changes the result.
///
/// Solves a few linear systems over the pairs of states that can be reached, and then spends the
/// budget on brackets and estimates. Fails with `NoConvergence` if a system cannot be solved.
pub fn models<'a>(
    first: &Model<'_>,
    second: &Model<'_>,
    options: &Options,
    memory: &'a mut [u8],
) -> Result<Comparison<'a>> {
    let joint = Joint::new(first, second)?;
    compare(&joint, options, memory).map_err(|error| error.needing(models_size(first, second)))
}

fn compare<'a>(
    joint: &Joint<'_>,
    options: &Options,
    memory: &'a mut [u8],
) -> Result<Comparison<'a>> {
    let [first, second] = joint.models;
    let mut arena = Arena::new(memory);
    let (witness, masses) = layout(&mut arena, joint);
    arena.check()?;
    let scratch = arena.take_rest();

    let equivalence = equivalence::decide(joint, options, witness, scratch)?;
    let mut found = Comparison {
        equivalence,
        ..Default::default()
    };
    // Under a looser tolerance the distances are small, and still worth finding.
    let same = equivalence == Equivalence::Equal && Tolerance::of(options)? <= Tolerance::DEFAULT;
    let between = coemission::find(first, second, scratch)?;
    found.coemission = Measure::exact_if(between);
    found.l2 = if same {
        Measure::Exact(0.0)
    } else {
        let with_itself = coemission::find(first, first, scratch)?;
        coemission::l2(
            with_itself,
            coemission::find(second, second, scratch)?,
            between,
        )
    };
    if first.endless && first.loses_mass {
        return Ok(found);
    }

    let totals = weigh(joint, masses, scratch)?;
    let job = Job {
        joint,
        options,
        masses,
        totals,
    };
    if same {
        job.entropies_of_equals(&mut found, scratch)?;
    } else {
        job.exact_entropies(&mut found, scratch)?;
        if !first.endless {
            job.brackets(&mut found, scratch)?;
        }
    }
    job.estimate_the_rest(&mut found, scratch)?;
    if same {
        found.cross_entropy_bits = found.entropy_bits;
    } else if found.kl_bits == Measure::Exact(f64::INFINITY) && !first.endless {
        found.log_bits = found.kl_bits;
    }
    Ok(found)
}

/// Fills in the mass of each state, and gives each model's total. All are 1 for endless models.
fn weigh(joint: &Joint<'_>, masses: &mut [Wide], scratch: &mut [u8]) -> Result<[f64; 2]> {
    let mut totals = [1.0; 2];
    masses.fill(Wide::ONE);
    for (side, model) in joint
        .models
        .into_iter()
        .enumerate()
        .filter(|(_, m)| !m.endless)
    {
        let mut arena = Arena::new(scratch);
        let weigher = Weigher::new(&mut arena, Shape::of(model));
        arena.check()?;
        let found = weigher.run(&Graph::of(model))?;
        masses[joint.offset(side)..][..model.states()].copy_from_slice(found.of_state);
        totals[side] = found.total.over_power_of_two(0);
    }
    Ok(totals)
}

struct Job<'j> {
    joint: &'j Joint<'j>,
    options: &'j Options,
    masses: &'j [Wide],
    totals: [f64; 2],
}

impl Job<'_> {
    fn budget(&self, default: u64) -> Budget {
        Budget::new(if self.options.budget == 0 {
            default
        } else {
            self.options.budget
        })
    }

    /// The cost of the first model's strings under `model`, if that is deterministic.
    fn costs(&self, model: &Model<'_>, scratch: &mut [u8]) -> Result<Option<entropy::Costs>> {
        entropy::find(self.joint.models[0], self.masses, model, scratch)
    }

    fn cross_entropy(&self, model: &Model<'_>, scratch: &mut [u8]) -> Result<Measure> {
        let costs = self.costs(model, scratch)?;
        Ok(Measure::exact_if(
            costs.map(|costs| costs.cross_entropy * LOG2_E),
        ))
    }

    /// It is enough for either of two equal models to be deterministic.
    fn entropies_of_equals(&self, found: &mut Comparison<'_>, scratch: &mut [u8]) -> Result<()> {
        let [first, second] = self.joint.models;
        let model = if first.is_deterministic() {
            first
        } else {
            second
        };
        found.entropy_bits = self.cross_entropy(model, scratch)?;
        found.cross_entropy_bits = found.entropy_bits;
        found.kl_bits = Measure::Exact(0.0);
        if !first.endless {
            [found.l1, found.max, found.log_bits] = [Measure::Exact(0.0); 3];
        }
        Ok(())
    }

    fn exact_entropies(&self, found: &mut Comparison<'_>, scratch: &mut [u8]) -> Result<()> {
        let [first, second] = self.joint.models;
        found.entropy_bits = self.cross_entropy(first, scratch)?;
        if let Some(costs) = self.costs(second, scratch)? {
            found.cross_entropy_bits = Measure::Exact(costs.cross_entropy * LOG2_E);
            if first.is_deterministic() || costs.divergence.is_infinite() {
                found.kl_bits = Measure::Exact(costs.divergence * LOG2_E);
            }
        }
        Ok(())
    }

    fn brackets(&self, found: &mut Comparison<'_>, scratch: &mut [u8]) -> Result<()> {
        let mut walked =
            brackets::find(self.joint, self.masses, self.budget(BRACKET_STEPS), scratch)?;
        if walked.escapes {
            [found.kl_bits, found.cross_entropy_bits] = [Measure::Exact(f64::INFINITY); 2];
        }
        if let Measure::Exact(bits) = found.kl_bits {
            // Pinsker's inequality, which is what bounds L1 when the strings are many and long.
            let slack = self
                .totals
                .iter()
                .map(|total| (total - 1.0).abs())
                .sum::<f64>()
                + 1e-12;
            if slack < SUM_TOLERANCE {
                walked.l1.upper = walked
                    .l1
                    .upper
                    .min(libm::sqrt(2.0 * (bits * LN_2 + slack)) + slack);
            }
        }
        if let (Measure::Exact(l2), Measure::Exact(coemission)) = (found.l2, found.coemission) {
            let square = l2 * l2 + SOLVER_ERROR * (l2 * l2 + 4.0 * coemission);
            walked.max.upper = walked.max.upper.min(libm::sqrt(square));
        }
        let measure = |ends: brackets::Bracket| Measure::between(ends.lower, ends.upper);
        found.l1 = measure(walked.l1);
        found.max = measure(walked.max);
        found.log_bits = measure(walked.log.map(|nats| nats * LOG2_E));
        Ok(())
    }

    fn estimate_the_rest(&self, found: &mut Comparison<'_>, scratch: &mut [u8]) -> Result<()> {
        let [own_total, other_total] = self.totals;
        let l1_is_open = matches!(found.l1, Measure::Bracket { .. });
        let known = [found.entropy_bits, found.cross_entropy_bits, found.kl_bits];
        if !l1_is_open && !known.contains(&Measure::Unavailable) {
            return Ok(());
        }
        let count = if self.options.samples == 0 {
            SAMPLES
        } else {
            self.options.samples
        };
        let budget = self.budget(SAMPLING_STEPS);
        let Means {
            entropy,
            cross_entropy,
            divergence,
            surplus,
        } = match own_total > 0.0 {
            true => estimates::find(self.joint, count, self.options.seed, budget, scratch)?,
            false => Means::default(),
        };
        for (measure, mean) in [
            (&mut found.entropy_bits, entropy),
            (&mut found.cross_entropy_bits, cross_entropy),
            (&mut found.kl_bits, divergence),
        ] {
            if *measure == Measure::Unavailable {
                *measure = mean.measure(own_total * LOG2_E, 0.0);
            }
        }
        if l1_is_open {
            found.l1_estimate = surplus.measure(2.0 * own_total, other_total - own_total);
        }
        Ok(())
    }
}
