//! Elementary functions at points, without branches or tables, each with a proved error bound.
//!
//! The proofs (docs/theory/double-precision.md, "Functions at a point") count the roundings of
//! these very expressions, so the order of the operations matters. An argument outside the stated
//! range gives a meaningless lane and disturbs no other.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LOG2_E};

use super::{
    pack::{Pack, UNIT, pow2},
    register::Register,
};

// Each error bound is relative to the computed value.
pub(super) const EXP_ERROR: f64 = 2.25 * UNIT;
pub(super) const LOG_ERROR: f64 = 3.0 * UNIT;
pub(super) const SIN_COS_ERROR: f64 = 2.75 * UNIT;
pub(super) const ATAN_ERROR: f64 = 3.75 * UNIT;

pub(super) const EXP_LEAST: f64 = -708.0;
pub(super) const EXP_GREATEST: f64 = 709.0;
pub(super) const SIN_COS_GREATEST: f64 = pow2(22);

/// Adding this rounds a small number to an integer, and leaves that integer in the low bits.
pub(super) const ROUNDER: f64 = 1.5 * pow2(52);

/// A constant as the sum of two doubles.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub head: f64,
    tail: f64,
}

// These two heads have 32 and 31 bits, so that their integer multiples are exact.
pub(super) const LN_2: Split =
    Split { head: f64::from_bits(0x3FE6_2E42_FEE0_0000), tail: 1.908_214_929_270_587_7e-10 };
pub(super) const QUARTER_TURN: Split =
    Split { head: f64::from_bits(0x3FF9_21FB_5440_0000), tail: 6.077_100_506_506_192e-11 };

/// Rows of (least argument, centre, arctangent of the centre).
const ATAN_CENTRES: [(f64, f64, Split); 4] = [
    (0.25, 0.5, Split { head: 0.463_647_609_000_806_1, tail: 2.269_877_745_296_168_7e-17 }),
    (0.75, 1.0, Split { head: FRAC_PI_4, tail: 3.061_616_997_868_383e-17 }),
    (1.5, 2.0, Split { head: 1.107_148_717_794_090_4, tail: 9.404_471_373_566_38e-17 }),
    (ATAN_FAR, f64::INFINITY, Split { head: FRAC_PI_2, tail: 6.123_233_995_736_766e-17 }),
];
const ATAN_FAR: f64 = 4.0;

/// The coefficients `lead · ratio^m / (first + step·m)!`. Factorials up to 18! are exact.
const fn over_factorials<const N: usize>(lead: f64, ratio: f64, first: usize, step: usize) -> [f64; N] {
    let (mut coefficients, mut numerator, mut factorial) = ([0.0; N], lead, 1.0);
    let (mut m, mut n) = (0, 0);
    while m < N {
        while n < first + step * m {
            n += 1;
            factorial *= n as f64;
        }
        coefficients[m] = numerator / factorial;
        numerator *= ratio;
        m += 1;
    }
    coefficients
}

/// The coefficients `lead · ratio^m / (2m + 3)`.
const fn over_odd_numbers<const N: usize>(lead: f64, ratio: f64) -> [f64; N] {
    let (mut coefficients, mut numerator, mut m) = ([0.0; N], lead, 0);
    while m < N {
        coefficients[m] = numerator / (2 * m + 3) as f64;
        numerator *= ratio;
        m += 1;
    }
    coefficients
}

const EXP_SERIES: [f64; 12] = over_factorials(1.0, 1.0, 2, 1);
const SIN_SERIES: [f64; 8] = over_factorials(-1.0, -1.0, 3, 2);
const COS_SERIES: [f64; 8] = over_factorials(1.0, -1.0, 4, 2);
const LOG_SERIES: [f64; 10] = over_odd_numbers(2.0, 1.0);
const ATAN_SERIES: [f64; 12] = over_odd_numbers(-1.0, -1.0);

/// Horner's rule in z² over pairs of terms, which halves the chain of dependent operations.
#[inline(always)]
fn polynomial<R: Register, const N: usize>(coefficients: &[f64; N], z: Pack<R>) -> Pack<R> {
    const { assert!(N.is_multiple_of(2)) };
    let square = z * z;
    let mut sum = z * coefficients[N - 1] + coefficients[N - 2];
    for pair in (0..N / 2 - 1).rev() {
        sum = sum * square + (z * coefficients[2 * pair + 1] + coefficients[2 * pair]);
    }
    sum
}

/// The exponential of `x`, first clamped to [`EXP_LEAST`, `EXP_GREATEST`].
#[inline(always)]
pub(super) fn exp<R: Register>(x: Pack<R>) -> Pack<R> {
    let x = x.max(EXP_LEAST).min(EXP_GREATEST);
    let shifted = x * LOG2_E + ROUNDER;
    let k = shifted - ROUNDER;
    let r = (x - k * LN_2.head) - k * LN_2.tail;
    let two_to_k = shifted.add_bits(1023) << 52;
    ((r + (r * r) * polynomial(&EXP_SERIES, r)) + 1.0) * two_to_k
}

/// The logarithm of a positive finite `x`.
#[inline(always)]
pub(super) fn log<R: Register>(x: Pack<R>) -> Pack<R> {
    const LEAST_MANTISSA: u64 = FRAC_1_SQRT_2.to_bits();
    let normal = x * x.if_below(f64::MIN_POSITIVE, pow2(54), 1.0);
    let bias = x.if_below(f64::MIN_POSITIVE, pow2(52) + 1077.0, pow2(52) + 1023.0);
    // x = 2^k (1 + f) with 1 + f between √½ and √2: the offset carries into the exponent from √2 on.
    let offset = normal.add_bits(1f64.to_bits() - LEAST_MANTISSA);
    let k = ((offset >> 52) ^ pow2(52)) - bias;
    let f = (offset & f64::from_bits((1 << 52) - 1)).add_bits(LEAST_MANTISSA) - 1.0;
    let s = f / (f + 2.0);
    let z = s * s;
    let correction = s * (f - z * polynomial(&LOG_SERIES, z));
    k * LN_2.head + (f - (correction - k * LN_2.tail))
}

/// Sine and cosine of `x = quarter_turns · π/2 + rest`.
pub(super) struct SinCos<R> {
    pub sin: Pack<R>,
    pub cos: Pack<R>,
    pub quarter_turns: Pack<R>,
    /// Has the sign of the true rest if it exceeds `slack` in size.
    pub rest: Pack<R>,
    /// An absolute error of `sin` and `cos`, on top of [`SIN_COS_ERROR`].
    pub slack: Pack<R>,
}

/// For `|x|` up to [`SIN_COS_GREATEST`].
#[inline(always)]
pub(super) fn sin_cos<R: Register>(x: Pack<R>) -> SinCos<R> {
    let shifted = x * FRAC_2_PI + ROUNDER;
    let k = shifted - ROUNDER;
    let r = (x - k * QUARTER_TURN.head) - k * QUARTER_TURN.tail;
    let z = r * r;
    let sin = r + (r * z) * polynomial(&SIN_SERIES, z);
    let cos = ((z * z) * polynomial(&COS_SERIES, z) - z * 0.5) + 1.0;
    // Bit 1 of k lands on the sign, and bit 0 on the only bit that 2.0 has set.
    let quadrant = shifted << 62;
    let odd = quadrant & 2.0;
    SinCos {
        sin: odd.if_above(0.0, cos, sin) ^ quadrant.sign(),
        cos: odd.if_above(0.0, -sin, cos) ^ quadrant.sign(),
        quarter_turns: k,
        rest: r,
        slack: k.abs() * pow2(-85),
    }
}

/// The arctangent of any `x`, infinite ones included.
#[inline(always)]
pub(super) fn atan<R: Register>(x: Pack<R>) -> Pack<R> {
    let a = x.abs();
    let zero = Pack::from(0.0);
    let (mut centre, mut head, mut tail) = (zero, zero, zero);
    for &(least, next_centre, angle) in &ATAN_CENTRES {
        centre = a.if_below(least, centre, next_centre);
        head = a.if_below(least, head, angle.head);
        tail = a.if_below(least, tail, angle.tail);
    }
    let t = a.if_below(ATAN_FAR, a - centre, -1.0) / a.if_below(ATAN_FAR, a * centre + 1.0, a);
    let z = t * t;
    (head + (t + ((t * z) * polynomial(&ATAN_SERIES, z) + tail))) ^ x.sign()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rug::{Float, float::Constant};

    use super::*;
    use crate::interval::conformance::samples::{number, run};

    const BITS: u32 = 200;

    fn exact(value: f64) -> Float {
        Float::with_val(BITS, value)
    }

    #[test]
    fn constants_are_as_the_proofs_assume() {
        let half_pi = Float::with_val(BITS, Constant::Pi) / 2u32;
        let mut splits = vec![(LN_2, exact(2.0).ln(), -86, 32), (QUARTER_TURN, half_pi, -87, 31)];
        splits.extend(ATAN_CENTRES.map(|(_, centre, angle)| (angle, exact(centre).atan(), -106, 53)));
        for (Split { head, tail }, truth, error_exponent, head_bits) in splits {
            assert!((truth - head - tail).abs() <= pow2(error_exponent), "{head}");
            assert_eq!(Float::with_val(head_bits, head), head);
        }
    }

    #[test]
    fn errors_stay_within_the_proved_bounds() {
        let awkward = number(53).prop_map(|x| x.to_f64().clamp(f64::MIN, f64::MAX));
        let near_zeros = (-2_600_000..2_600_000).prop_map(|k| f64::from(k) * FRAC_PI_2);
        let arguments = prop_oneof![awkward, near_zeros, -5.0..5.0, 0.2..1.6, -720.0..720.0, -5e6..5e6];
        run(40_000, arguments, |x| {
            let holds = |value: Pack<[f64; 1]>, truth: Float, error: f64, slack: f64| {
                (truth - value.0[0]).abs() <= exact(value.0[0]).abs() * error + slack
            };
            let lane = Pack([x]);
            prop_assert!(holds(atan(lane), exact(x).atan(), ATAN_ERROR, 0.0));
            prop_assert!(x <= 0.0 || holds(log(lane), exact(x).ln(), LOG_ERROR, 0.0));
            prop_assert!(holds(exp(lane), exact(x.clamp(EXP_LEAST, EXP_GREATEST)).exp(), EXP_ERROR, 0.0));
            if x.abs() <= SIN_COS_GREATEST {
                let at = sin_cos(lane);
                prop_assert!(holds(at.sin, exact(x).sin(), SIN_COS_ERROR, at.slack.0[0]));
                prop_assert!(holds(at.cos, exact(x).cos(), SIN_COS_ERROR, at.slack.0[0]));
            }
            Ok(())
        });
    }
}
