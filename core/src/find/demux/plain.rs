//! A kit's odds in `f32`, for a window in each lane.
//!
//! Summed over ends, a barcode's odds are the product of two tracks: forward through the first
//! flank and the barcode, and backward through the second flank. Each flank is run once.

use crate::base::arena::Arena;
use crate::find::exact::Stretch;
use crate::find::kernel::{Extent, Kernel, LANES, Tracks};
use crate::find::odds::{Odds, power};
use crate::find::set::PatternSet;
use crate::find::view::View;

pub(super) struct Plain<'m> {
    kernel: Kernel<'m>,
    /// The odds that enter a barcode, those that leave it, and the weight of all that may follow.
    entering: &'m mut [f32],
    leaving: &'m mut [f32],
    following: &'m mut [f32],
}

impl<'m> Plain<'m> {
    pub(super) fn new(
        arena: &mut Arena<'m>,
        set: &PatternSet<'_>,
        extent: Extent,
        portable: bool,
    ) -> Self {
        let [entering, leaving, following] = [(); 3].map(|()| extent.take_track(arena));
        Plain {
            kernel: Kernel::new(arena, set, extent, portable),
            entering,
            leaving,
            following,
        }
    }

    /// Gives `visit` each window, by its place, with each pattern and its odds summed over the
    /// ends. After the patterns comes the unlisted barcode, if the kit has flanks.
    pub(super) fn run(
        &mut self,
        set: &PatternSet<'_>,
        windows: &[Stretch<'_>],
        visit: &mut dyn FnMut(usize, usize, Odds),
    ) {
        let lanes = if windows.len() > 1 { LANES } else { 1 };
        let steps = windows.iter().map(Stretch::len).max().unwrap_or(0);
        let (length, header) = ((steps + 1) * lanes, set.header);
        let [entering, leaving, following] =
            [&mut self.entering, &mut self.leaving, &mut self.following]
                .map(|track| &mut track[..length]);
        let kernel = &mut self.kernel;

        // Backward first. Here the tracks are in the order of that pass, and an end is a start.
        kernel.begin(
            lanes,
            steps,
            windows.iter().any(|window| window.text.scores.is_some()),
        );
        leaving.fill(0.0);
        for (lane, window) in windows.iter().enumerate() {
            kernel.put(set, window, lane, 0);
            for step in steps - window.len()..steps {
                leaving[step * lanes + lane] = power(header.backward_scale);
            }
        }
        kernel.reverse();
        let (first, backward) = (
            View::new(set, 0, false),
            View::new(set, 0, false).backward(),
        );
        let [flank, _, _] = backward.segments(header.flanks);
        // Both passes have the insertions where they meet, so this one's are taken out again.
        let insert = flank
            .clone()
            .last()
            .map_or(0.0, |last| backward.column(last).insert);
        entering.fill(0.0);
        kernel.run_chain(
            &backward,
            flank,
            Tracks {
                input: leaving,
                output: entering,
            },
        );
        let mut later = &[0.0; LANES][..lanes];
        for (row, sums) in following
            .rchunks_exact_mut(lanes)
            .zip(entering.chunks_exact(lanes))
        {
            for ((weight, sum), later) in row.iter_mut().zip(sums).zip(later) {
                let own = sum - insert * later;
                *weight = if own > 0.0 { own } else { 0.0 };
            }
            later = sums;
        }
        // A short window has no ends beyond its own.
        for (lane, window) in windows.iter().enumerate().filter(|_| LANES > 1) {
            for place in window.len() + 1..=steps {
                following[place * lanes + lane] = 0.0;
            }
        }

        kernel.reverse();
        leaving.fill(power(header.forward_scale));
        entering.fill(0.0);
        let [flank, _, _] = first.segments(header.flanks);
        kernel.run_chain(
            &first,
            flank,
            Tracks {
                input: leaving,
                output: entering,
            },
        );
        for pattern in 0..set.count() + usize::from(header.flanks.total() > 0) {
            let view = super::competitor(set, pattern);
            let [_, own, _] = view.segments(header.flanks);
            leaving.fill(0.0);
            kernel.run_chain(
                &view,
                own,
                Tracks {
                    input: entering,
                    output: leaving,
                },
            );
            // The tracks include the match that skips every column, which has no start before its end.
            let empty = view
                .links()
                .iter()
                .fold(Odds::ONE, |odds, link| (odds * link.skip).settled());
            let taken = header.column_scale * view.columns() as i32;
            let unscale = Odds::power(taken - header.forward_scale - header.backward_scale);
            let sums = dot(leaving, following, lanes);
            for (lane, window) in windows.iter().enumerate() {
                visit(
                    lane,
                    pattern,
                    sums[lane].times(unscale).minus(empty * window.len() as f32),
                );
            }
        }
    }
}

/// For each lane, the sum of the products of two tracks, which `f32` could not hold.
#[cfg(target_pointer_width = "64")]
fn dot(a: &[f32], b: &[f32], lanes: usize) -> [Odds; LANES] {
    crate::base::simd::Level::detect().run(
        #[inline(always)]
        || {
            let mut sums = [0.0; LANES];
            if lanes == 1 {
                sums[0] = a
                    .iter()
                    .zip(b)
                    .map(|(&a, &b)| f64::from(a) * f64::from(b))
                    .sum();
            } else {
                for (a, b) in a
                    .as_chunks::<LANES>()
                    .0
                    .iter()
                    .zip(b.as_chunks::<LANES>().0)
                {
                    for lane in 0..LANES {
                        sums[lane] += f64::from(a[lane]) * f64::from(b[lane]);
                    }
                }
            }
            sums.map(Odds::from_f64)
        },
    )
}

#[cfg(not(target_pointer_width = "64"))]
fn dot(a: &[f32], b: &[f32], _lanes: usize) -> [Odds; LANES] {
    // Once settled, a factor leaves room for the other, scaled down.
    const SCALE_BITS: i32 = 24;
    let product = |(&a, &b): (&f32, &f32)| Odds::ONE * a * (b * power(-SCALE_BITS));
    [a.iter()
        .zip(b)
        .map(product)
        .fold(Odds::ZERO, |sum, term| sum + term)
        .times(Odds::power(SCALE_BITS))]
}
