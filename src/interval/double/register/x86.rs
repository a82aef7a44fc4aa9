//! The registers of x86-64.
//!
//! SAFETY, for every intrinsic here: SSE2 is part of x86-64. `Avx2` and `Avx512` are private, and
//! reach other code only through `run_avx2` and `run_avx512`, which require their instruction sets.

use std::arch::x86_64::*;

use super::portable::{Job, Register};

#[target_feature(enable = "avx2,fma")]
pub(super) fn run_avx2(job: impl Job) {
    job.run::<Avx2>();
}

#[target_feature(enable = "avx512f")]
pub(super) fn run_avx512(job: impl Job) {
    job.run::<Avx512>();
}

#[derive(Clone, Copy)]
pub(in crate::interval::double) struct Sse2(__m128d);

#[derive(Clone, Copy)]
struct Avx2(__m256d);

#[derive(Clone, Copy)]
struct Avx512(__m512d);

macro_rules! register {
    (
        $register:ident, $lanes:literal lanes, $splat:ident, $load:ident, $store:ident, $sqrt:ident;
        floats: $($float:ident = $float_op:ident),*;
        bits through $to_bits:ident, $from_bits:ident: $($bits:ident = $bits_op:ident),*;
        shifts: $($shift:ident = $shift_op:ident),*;
        below = $below:expr, any = $any:expr, blend = $blend:expr, fused = $fused:expr
    ) => {
        impl Register for $register {
            const LANES: usize = $lanes;

            #[inline(always)]
            fn splat(value: f64) -> Self {
                Self(unsafe { $splat(value) })
            }

            #[inline(always)]
            fn load(values: &[f64]) -> Self {
                // SAFETY: slicing checks the length, and the load needs no alignment.
                Self(unsafe { $load(values[..$lanes].as_ptr()) })
            }

            #[inline(always)]
            fn store(self, values: &mut [f64]) {
                // SAFETY: slicing checks the length, and the store needs no alignment.
                unsafe { $store(values[..$lanes].as_mut_ptr(), self.0) }
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                Self(unsafe { $sqrt(self.0) })
            }

            #[inline(always)]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                Self(unsafe { $fused(self.0, factor.0, addend.0) })
            }

            #[inline(always)]
            fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self {
                Self(unsafe { $blend($below(self.0, other.0), otherwise.0, then.0) })
            }

            #[inline(always)]
            fn any_below(self, other: Self) -> bool {
                unsafe { $any($below(self.0, other.0)) != 0 }
            }

            $(#[inline(always)]
            fn $float(self, other: Self) -> Self {
                Self(unsafe { $float_op(self.0, other.0) })
            })*

            $(#[inline(always)]
            fn $bits(self, other: Self) -> Self {
                Self(unsafe { $from_bits($bits_op($to_bits(self.0), $to_bits(other.0))) })
            })*

            $(#[inline(always)]
            fn $shift(self, count: i32) -> Self {
                Self(unsafe { $from_bits($shift_op($to_bits(self.0), _mm_cvtsi32_si128(count))) })
            })*
        }
    };
}

#[inline]
#[target_feature(enable = "sse2")]
fn blend_sse2(mask: __m128d, clear: __m128d, set: __m128d) -> __m128d {
    _mm_or_pd(_mm_and_pd(mask, set), _mm_andnot_pd(mask, clear))
}

/// SSE2 has no such instruction.
#[inline]
#[target_feature(enable = "sse2")]
fn fused_sse2(a: __m128d, b: __m128d, c: __m128d) -> __m128d {
    let [a, b, c] = [a, b, c].map(|pair| [_mm_cvtsd_f64(pair), _mm_cvtsd_f64(_mm_unpackhi_pd(pair, pair))]);
    _mm_set_pd(a[1].mul_add(b[1], c[1]), a[0].mul_add(b[0], c[0]))
}

#[inline]
#[target_feature(enable = "avx2")]
fn blend_avx2(mask: __m256d, clear: __m256d, set: __m256d) -> __m256d {
    _mm256_blendv_pd(clear, set, mask)
}

register! {
    Sse2, 2 lanes, _mm_set1_pd, _mm_loadu_pd, _mm_storeu_pd, _mm_sqrt_pd;
    floats: add = _mm_add_pd, sub = _mm_sub_pd, mul = _mm_mul_pd, div = _mm_div_pd,
        min = _mm_min_pd, max = _mm_max_pd;
    bits through _mm_castpd_si128, _mm_castsi128_pd:
        and = _mm_and_si128, xor = _mm_xor_si128, add_bits = _mm_add_epi64;
    shifts: shift_left = _mm_sll_epi64, shift_right = _mm_srl_epi64;
    below = _mm_cmplt_pd, any = _mm_movemask_pd, blend = blend_sse2, fused = fused_sse2
}

register! {
    Avx2, 4 lanes, _mm256_set1_pd, _mm256_loadu_pd, _mm256_storeu_pd, _mm256_sqrt_pd;
    floats: add = _mm256_add_pd, sub = _mm256_sub_pd, mul = _mm256_mul_pd, div = _mm256_div_pd,
        min = _mm256_min_pd, max = _mm256_max_pd;
    bits through _mm256_castpd_si256, _mm256_castsi256_pd:
        and = _mm256_and_si256, xor = _mm256_xor_si256, add_bits = _mm256_add_epi64;
    shifts: shift_left = _mm256_sll_epi64, shift_right = _mm256_srl_epi64;
    below = _mm256_cmp_pd::<_CMP_LT_OQ>, any = _mm256_movemask_pd, blend = blend_avx2, fused = _mm256_fmadd_pd
}

register! {
    Avx512, 8 lanes, _mm512_set1_pd, _mm512_loadu_pd, _mm512_storeu_pd, _mm512_sqrt_pd;
    floats: add = _mm512_add_pd, sub = _mm512_sub_pd, mul = _mm512_mul_pd, div = _mm512_div_pd,
        min = _mm512_min_pd, max = _mm512_max_pd;
    bits through _mm512_castpd_si512, _mm512_castsi512_pd:
        and = _mm512_and_si512, xor = _mm512_xor_si512, add_bits = _mm512_add_epi64;
    shifts: shift_left = _mm512_sll_epi64, shift_right = _mm512_srl_epi64;
    below = _mm512_cmp_pd_mask::<_CMP_LT_OQ>, any = u32::from, blend = _mm512_mask_blend_pd, fused = _mm512_fmadd_pd
}
