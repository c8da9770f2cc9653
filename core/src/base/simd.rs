//! Run-time choice of vector instructions: AVX2 on x86-64, NEON on AArch64, or neither.
//!
//! There are two ways to use a [`Level`]. [`Level::run`] compiles plain Rust once for each level and
//! leaves the vectorising to the compiler. [`Level::vector`] gives the `fearless_simd` token for
//! code that needs shuffles. On every other processor a level takes no space and `run` is a call.
//!
//! Rust neither fuses nor reorders floating-point operations, so `run` gives the same bits at every
//! level. For the same reason a sum is vectorised only if it is written as independent lanes.

#![allow(
    unsafe_code,
    reason = "the token that proves the vector instructions are present"
)]

/// The token that proves this processor's vector instructions present.
#[cfg(target_arch = "x86_64")]
pub(crate) type Vector = fearless_simd::Avx2;
/// The token that proves this processor's vector instructions present.
#[cfg(target_arch = "aarch64")]
pub(crate) type Vector = fearless_simd::Neon;

/// The instructions that a kernel may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    vector: Option<Vector>,
}

impl Level {
    /// Only what the target always has.
    pub(crate) const PORTABLE: Level = Level {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        vector: None,
    };

    /// The best level of this processor. After the first call it costs one load.
    #[inline]
    pub(crate) fn detect() -> Level {
        Level {
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            vector: detect_vector(),
        }
    }

    /// [`Level::PORTABLE`] if `portable`, else the best.
    #[inline]
    pub(crate) fn choose(portable: bool) -> Level {
        if portable {
            Level::PORTABLE
        } else {
            Level::detect()
        }
    }

    /// The token for explicit vector code, which must run inside [`Level::run`] to be inlined.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    #[inline(always)]
    pub(crate) fn vector(self) -> Option<Vector> {
        self.vector
    }

    /// Calls `kernel`, compiled for this level. Only inlined code gets the wider instructions, so
    /// mark the closure, and each function in its hot loop, `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        // AArch64 needs no second copy: NEON is in its baseline.
        #[cfg(target_arch = "x86_64")]
        if let Some(vector) = self.vector {
            return fearless_simd::Simd::vectorize(vector, kernel);
        }
        kernel()
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn detect_vector() -> Option<Vector> {
    // The answer is cached in one atomic byte, because `cpuid` traps in a virtual machine.
    cpufeatures::new!(
        level_3,
        "avx2",
        "bmi1",
        "bmi2",
        "cmpxchg16b",
        "f16c",
        "fma",
        "fxsr",
        "lzcnt",
        "movbe",
        "popcnt",
        "xsave"
    );
    // SAFETY: the features just checked are those that `assume_supported` lists.
    level_3::get().then(|| unsafe { Vector::assume_supported() })
}

#[cfg(target_arch = "aarch64")]
#[inline]
fn detect_vector() -> Option<Vector> {
    fearless_simd::Level::baseline().as_neon()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_gives_the_same_bits() {
        let row: [f64; 37] = core::array::from_fn(|i| 1.0 / (i + 3) as f64);
        let [portable, best] = [true, false].map(|portable| {
            Level::choose(portable).run(
                #[inline(always)]
                || core::hint::black_box(row).map(|x| (x * 0.1 + 0.7).to_bits()),
            )
        });
        assert_eq!(portable, best);
    }

    #[cfg(target_arch = "x86_64")]
    #[test]
    fn detection_agrees_with_the_standard_library() {
        let expected =
            std::is_x86_feature_detected!("avx2") && std::is_x86_feature_detected!("fma");
        assert_eq!(Level::detect().vector().is_some(), expected);
        assert!(Level::PORTABLE.vector().is_none());
    }
}
