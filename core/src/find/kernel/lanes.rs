//! The few operations that the kernels need, on eight `f32` values at a time or on one.

#![allow(
    unsafe_code,
    reason = "AVX2 and NEON intrinsics, behind the token that proves them present"
)]

/// The entries that a vector look-up reads from a table.
pub(super) const TABLE: usize = 8;

/// The entries in half a vector: enough for the four bases.
pub(super) const FEW: usize = 4;

pub(super) trait Lanes: Copy {
    const WIDTH: usize;
    type Values: Copy;
    /// A symbol for each lane, ready for [`Lanes::pick`].
    type Symbols: Copy;

    fn splat(self, value: f32) -> Self::Values;
    fn load(self, from: &[f32]) -> Self::Values;
    fn store(self, values: Self::Values, to: &mut [f32]);
    fn add(self, a: Self::Values, b: Self::Values) -> Self::Values;
    /// `a * b + c`.
    fn mul_add(self, a: Self::Values, b: Self::Values, c: Self::Values) -> Self::Values;
    fn symbols(self, from: &[u8]) -> Self::Symbols;
    /// Each lane's entry of `table`.
    fn pick(self, table: &[f32], symbols: Self::Symbols) -> Self::Values;

    /// The same where every symbol is below [`FEW`], which some processors do much sooner.
    #[inline(always)]
    fn pick_of_few(self, table: &[f32], symbols: Self::Symbols) -> Self::Values {
        self.pick(table, symbols)
    }
}

/// One lane: for microcontrollers, and for a read that comes alone.
#[derive(Clone, Copy)]
pub(super) struct Single;

impl Lanes for Single {
    const WIDTH: usize = 1;
    type Values = f32;
    type Symbols = usize;

    #[inline(always)]
    fn splat(self, value: f32) -> f32 {
        value
    }

    #[inline(always)]
    fn load(self, from: &[f32]) -> f32 {
        from[0]
    }

    #[inline(always)]
    fn store(self, value: f32, to: &mut [f32]) {
        to[0] = value;
    }

    #[inline(always)]
    fn add(self, a: f32, b: f32) -> f32 {
        a + b
    }

    #[inline(always)]
    fn mul_add(self, a: f32, b: f32, c: f32) -> f32 {
        a * b + c
    }

    #[inline(always)]
    fn symbols(self, from: &[u8]) -> usize {
        from[0].into()
    }

    #[inline(always)]
    fn pick(self, table: &[f32], symbol: usize) -> f32 {
        table[symbol]
    }
}

/// Plain Rust, for any processor and any alphabet.
#[cfg(target_pointer_width = "64")]
#[derive(Clone, Copy)]
pub(super) struct Portable;

#[cfg(target_pointer_width = "64")]
impl Lanes for Portable {
    const WIDTH: usize = 8;
    type Values = [f32; 8];
    type Symbols = [u8; 8];

    #[inline(always)]
    fn splat(self, value: f32) -> [f32; 8] {
        [value; 8]
    }

    #[inline(always)]
    fn load(self, from: &[f32]) -> [f32; 8] {
        core::array::from_fn(|lane| from[lane])
    }

    #[inline(always)]
    fn store(self, values: [f32; 8], to: &mut [f32]) {
        to[..8].copy_from_slice(&values);
    }

    #[inline(always)]
    fn add(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
        core::array::from_fn(|lane| a[lane] + b[lane])
    }

    #[inline(always)]
    fn mul_add(self, a: [f32; 8], b: [f32; 8], c: [f32; 8]) -> [f32; 8] {
        core::array::from_fn(|lane| a[lane] * b[lane] + c[lane])
    }

    #[inline(always)]
    fn symbols(self, from: &[u8]) -> [u8; 8] {
        core::array::from_fn(|lane| from[lane])
    }

    #[inline(always)]
    fn pick(self, table: &[f32], symbols: [u8; 8]) -> [f32; 8] {
        core::array::from_fn(|lane| table[usize::from(symbols[lane])])
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use core::arch::x86_64::*;

    use super::{Lanes, TABLE};
    use crate::base::simd::Vector;

    impl Lanes for Vector {
        const WIDTH: usize = 8;
        type Values = __m256;
        type Symbols = __m256i;

        #[inline(always)]
        fn splat(self, value: f32) -> __m256 {
            // SAFETY: `self` proves that the processor has AVX2 and FMA.
            unsafe { _mm256_set1_ps(value) }
        }

        #[inline(always)]
        fn load(self, from: &[f32]) -> __m256 {
            // SAFETY: as for `splat`, and the slice has eight values.
            unsafe { _mm256_loadu_ps(from[..8].as_ptr()) }
        }

        #[inline(always)]
        fn store(self, values: __m256, to: &mut [f32]) {
            // SAFETY: as for `load`.
            unsafe { _mm256_storeu_ps(to[..8].as_mut_ptr(), values) }
        }

        #[inline(always)]
        fn add(self, a: __m256, b: __m256) -> __m256 {
            // SAFETY: as for `splat`.
            unsafe { _mm256_add_ps(a, b) }
        }

        #[inline(always)]
        fn mul_add(self, a: __m256, b: __m256, c: __m256) -> __m256 {
            // SAFETY: as for `splat`.
            unsafe { _mm256_fmadd_ps(a, b, c) }
        }

        #[inline(always)]
        fn symbols(self, from: &[u8]) -> __m256i {
            // SAFETY: as for `splat`, and the slice has the eight bytes that are read.
            unsafe { _mm256_cvtepu8_epi32(_mm_loadl_epi64(from[..8].as_ptr().cast())) }
        }

        #[inline(always)]
        fn pick(self, table: &[f32], symbols: __m256i) -> __m256 {
            // SAFETY: as for `splat`.
            unsafe { _mm256_permutevar8x32_ps(self.load(&table[..TABLE]), symbols) }
        }

        #[inline(always)]
        fn pick_of_few(self, table: &[f32], symbols: __m256i) -> __m256 {
            // SAFETY: as for `splat`, and the slice has four values.
            unsafe {
                let half = _mm_loadu_ps(table[..super::FEW].as_ptr());
                _mm256_permutevar_ps(_mm256_set_m128(half, half), symbols)
            }
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod neon {
    use core::arch::aarch64::*;

    use super::{Lanes, TABLE};
    use crate::base::simd::Vector;

    impl Lanes for Vector {
        const WIDTH: usize = 8;
        type Values = [float32x4_t; 2];
        /// The places in a table of each lane's four bytes.
        type Symbols = [uint8x16_t; 2];

        #[inline(always)]
        fn splat(self, value: f32) -> Self::Values {
            // SAFETY: `self` proves that the processor has NEON.
            unsafe { [vdupq_n_f32(value); 2] }
        }

        #[inline(always)]
        fn load(self, from: &[f32]) -> Self::Values {
            // SAFETY: as for `splat`, and each slice has four values.
            unsafe {
                [
                    vld1q_f32(from[..4].as_ptr()),
                    vld1q_f32(from[4..8].as_ptr()),
                ]
            }
        }

        #[inline(always)]
        fn store(self, values: Self::Values, to: &mut [f32]) {
            // SAFETY: as for `load`.
            unsafe {
                vst1q_f32(to[..4].as_mut_ptr(), values[0]);
                vst1q_f32(to[4..8].as_mut_ptr(), values[1]);
            }
        }

        #[inline(always)]
        fn add(self, a: Self::Values, b: Self::Values) -> Self::Values {
            // SAFETY: as for `splat`.
            unsafe { [vaddq_f32(a[0], b[0]), vaddq_f32(a[1], b[1])] }
        }

        #[inline(always)]
        fn mul_add(self, a: Self::Values, b: Self::Values, c: Self::Values) -> Self::Values {
            // SAFETY: as for `splat`.
            unsafe { [vfmaq_f32(c[0], a[0], b[0]), vfmaq_f32(c[1], a[1], b[1])] }
        }

        #[inline(always)]
        fn symbols(self, from: &[u8]) -> Self::Symbols {
            // SAFETY: as for `splat`, and the slice has the eight bytes that are read.
            unsafe {
                let wide = vmovl_u8(vld1_u8(from[..8].as_ptr()));
                [vmovl_u16(vget_low_u16(wide)), vmovl_high_u16(wide)].map(|symbols| {
                    vreinterpretq_u8_u32(vmlaq_n_u32(
                        vdupq_n_u32(0x0302_0100),
                        symbols,
                        0x0404_0404,
                    ))
                })
            }
        }

        #[inline(always)]
        fn pick(self, table: &[f32], symbols: Self::Symbols) -> Self::Values {
            let [low, high] = self.load(&table[..TABLE]);
            // SAFETY: as for `splat`.
            unsafe {
                let table = uint8x16x2_t(vreinterpretq_u8_f32(low), vreinterpretq_u8_f32(high));
                [
                    vreinterpretq_f32_u8(vqtbl2q_u8(table, symbols[0])),
                    vreinterpretq_f32_u8(vqtbl2q_u8(table, symbols[1])),
                ]
            }
        }
    }
}
