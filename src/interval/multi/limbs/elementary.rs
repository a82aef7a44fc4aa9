//! Elementary functions of [`Number`]s, in fixed point with `W = N + 1` limbs.
//!
//! Tables take the leading 18 bits of the reduced argument, and an alternating series the rest.
//! A function fails where its argument is wide or huge, and the caller then turns to MPFR.
//! The proofs are in docs/theory/multiprecision.md, "Elementary functions".

use std::f64::consts::{FRAC_2_PI, LOG2_E};
use std::ops::Range;

use super::fraction::Fraction;
use super::number::{Number, scale_up};
use super::tables::{
    DECAYS, DIGIT_BITS, DIGITS, Entry, INVERSE_FACTORIALS, LEVELS, LN_2, QUARTER_PI, RECIPROCALS, ROTATIONS,
    rotate,
};
use crate::interval::multi::mag::two_to;

const TABLE_BITS: i64 = (LEVELS * DIGIT_BITS) as i64;
/// Arguments below 2 to this power are reduced here.
const MAX_ARGUMENT_EXPONENT: i64 = 29;

impl<const W: usize> Fraction<W> {
    /// The error of any one function value: 2^-20 of a unit in the last place of the `N` limbs.
    const ERROR: f64 = Self::UNIT * two_to(44);

    /// `Σ (-z)^k · c[first + k·stride]` for `z < 2^-16`, or `z < 2^-32` if the stride is 2.
    #[inline(never)]
    fn alternating(&self, coefficients: &[Entry], first: usize, stride: usize) -> Self {
        // The remainder is below z^terms, and so below 2^42 units.
        let terms_for = |bits: usize| (bits as u32).div_ceil(self.leading_zeros() as u32) as usize;
        let terms = terms_for(64 * W - 42);
        let coefficient = |k: usize| &coefficients[first + k * stride];
        if W < 5 {
            return self.horner(coefficient(terms - 1).resize(), 0..terms - 1, coefficient);
        }
        // A term of degree k is multiplied by z^k, so the late ones need fewer limbs.
        let (two_suffice, four_suffice) = (terms_for(64 * (W - 2)), terms_for(64 * (W - 4)));
        let sum = self.resize::<2>().horner(Fraction::ZERO, two_suffice..terms, coefficient);
        let sum = self.resize::<4>().horner(sum.resize(), four_suffice..two_suffice, coefficient);
        self.horner(sum.resize(), 0..four_suffice, coefficient)
    }

    #[inline(always)]
    fn horner<'a>(
        &self,
        mut sum: Self,
        degrees: Range<usize>,
        coefficient: impl Fn(usize) -> &'a Entry,
    ) -> Self {
        for k in degrees.rev() {
            sum = coefficient(k).resize().sub(self.mul(&sum));
        }
        sum
    }

    /// The leading table bits, and the rest.
    #[inline(always)]
    fn split(mut self) -> (usize, Self) {
        let point = self.top() >> (64 - TABLE_BITS);
        self.0[W - 1] &= u64::MAX >> TABLE_BITS;
        (point as usize, self)
    }

    /// A table point a little below `estimate`, or 0. Callers check the rest that it leaves.
    #[inline(always)]
    fn point_below(estimate: f64) -> (usize, Self) {
        let point = (estimate * two_to(TABLE_BITS) - two_to(-10)) as u32;
        (point as usize, Self::from_top(u64::from(point) << (64 - TABLE_BITS)))
    }

    /// `self · exp(-point)`
    #[inline(always)]
    fn decayed(mut self, point: usize) -> Self {
        for (level, table) in DECAYS.iter().enumerate() {
            if digit(point, level) != 0 {
                self = self.mul(&table[digit(point, level)].resize());
            }
        }
        self
    }

    /// The cosine and sine of a table point.
    #[inline(always)]
    fn rotation(point: usize) -> [Self; 2] {
        let entry = |level: usize| ROTATIONS[level][digit(point, level)].each_ref().map(Entry::resize);
        let mut rotation = entry(0);
        for level in 1..LEVELS {
            rotation = rotate(&rotation, &entry(level));
        }
        rotation
    }

    #[inline(always)]
    fn is_small(&self) -> bool {
        self.top() >> 48 == 0
    }
}

#[inline(always)]
fn digit(point: usize, level: usize) -> usize {
    (point >> (DIGIT_BITS * (LEVELS - 1 - level))) % DIGITS
}

impl<const N: usize> Number<N> {
    /// `mantissa · 2^exponent` modulo 1, truncated, for an exponent below 64.
    #[inline(always)]
    fn fraction<const W: usize>(&self, exponent: i64) -> Fraction<W> {
        let mantissa = self.mantissa.resize();
        if exponent > 0 { mantissa.shl(exponent as u64) } else { mantissa.shr(exponent.unsigned_abs()) }
    }

    /// About the size of the midpoint, and the absolute radius, if both are modest.
    #[inline(always)]
    fn modest(&self) -> Option<(f64, f64)> {
        let scale = (self.exponent <= MAX_ARGUMENT_EXPONENT).then(|| scale_up(self.exponent))?;
        Some((self.mantissa.to_f64() * scale, self.radius * scale))
            .filter(|&(_, radius)| radius <= two_to(-8))
    }

    pub fn exp<const W: usize>(self) -> Option<Self> {
        if self.negative && self.exponent > MAX_ARGUMENT_EXPONENT && self.gap() > 0.375 {
            return Some(Self::UNDERFLOW);
        }
        let (size, radius) = self.modest()?;
        // exp(x) = 2^k · exp(-t), with t = k·log 2 - x in [0, 0.7].
        let x = if self.negative { -size } else { size };
        let k =
            if self.negative && size < 0.5 { 0 } else { (x * LOG2_E + (1.0 + two_to(-10))).floor() as i64 };
        let multiple = LN_2.resize::<W>().mul_integer(k.unsigned_abs()).negated_if(k < 0);
        let (point, rest) = multiple.sub(self.fraction(self.exponent).negated_if(self.negative)).split();
        let value = rest.alternating(&INVERSE_FACTORIALS, 0, 1).decayed(point);
        // exp(r) - 1 ≤ r + r²
        Some(Self::normalized(
            false,
            value,
            k,
            value.to_f64() * (radius + radius * radius) + Fraction::<W>::ERROR,
        ))
    }

    pub fn log<const W: usize>(self) -> Option<Self> {
        let gap = self.narrow_gap().filter(|_| !self.negative)?;
        // x = 2^k · exp(point) · (1 + z)
        let (point, head) = Fraction::<W>::point_below((2.0 * self.mantissa.to_f64()).ln());
        let half = self.mantissa.resize::<W>().decayed(point);
        let z = Some(half.shl(1)).filter(|z| half.has_top_bit() && z.is_small())?;
        let tail = head.add(z.mul(&z.alternating(&RECIPROCALS, 0, 1)));
        // Scaled by 2^-shift, the whole logarithm lies in (-1/2, 1/2).
        let k = self.exponent - 1;
        let shift = u64::from(u64::BITS - k.unsigned_abs().leading_zeros()) + 1;
        let multiple = LN_2.resize::<W>().shr(shift).mul_integer(k.unsigned_abs()).negated_if(k < 0);
        let (negative, size) = multiple.add(tail.shr(shift)).signed();
        let radius = self.radius / gap * two_to(-(shift as i64)) + Fraction::<W>::ERROR;
        Some(Self::normalized(negative, size, shift as i64, radius))
    }

    /// `x · Σ (-x²)^k · c[first + 2k]`, with a relative error, for a function of slope at most 1.
    fn odd_series<const W: usize>(self, coefficients: &[Entry], first: usize) -> Self {
        if self.is_zero() {
            return self;
        }
        let x = self.fraction::<W>(self.exponent);
        let value = x.mul(&x).alternating(coefficients, first, 2).mul(&self.mantissa.resize());
        Self::normalized(self.negative, value, self.exponent, self.radius + Fraction::<W>::ERROR)
    }

    pub fn sin<const W: usize>(self) -> Option<Self> {
        if self.exponent <= -TABLE_BITS {
            return Some(self.odd_series::<W>(&INVERSE_FACTORIALS, 1));
        }
        let (size, radius) = self.modest()?;
        let sine = self.shifted_sine::<W>(size, 0, radius);
        Some(if self.negative { sine.neg() } else { sine })
    }

    pub fn cos<const W: usize>(self) -> Option<Self> {
        let (size, radius) = self.modest()?;
        // |sin x| ≤ min(1, |x|)
        Some(self.shifted_sine::<W>(size, 1, radius * (size + radius).min(1.0)))
    }

    /// `sin(|mid| + quarters·π/2) ± spread`, where `size` is about `|mid|`.
    fn shifted_sine<const W: usize>(self, size: f64, quarters: u64, spread: f64) -> Self {
        // |mid| = turns·π/2 ± t with t < 0.8, so t/2 can be found modulo 1.
        let turns = (size * FRAC_2_PI + 0.5) as u64;
        let half = self.fraction::<W>(self.exponent - 1).sub(QUARTER_PI.resize().mul_integer(turns));
        let (is_below, half) = half.signed();
        let (point, rest) = half.shl(1).split();
        let square = rest.mul(&rest);
        let rest_cos = square.alternating(&INVERSE_FACTORIALS, 0, 2);
        let rest_sin = square.alternating(&INVERSE_FACTORIALS, 1, 2).mul(&rest);
        let (table, quadrant) = (Fraction::rotation(point), (turns + quarters) % 4);
        let (value, negative) = if quadrant % 2 == 0 {
            (rotate(&table, &[rest_cos, rest_sin])[1], is_below != (quadrant == 2))
        } else {
            (rotate(&table, &[rest_cos, rest_sin])[0], quadrant == 3)
        };
        Self::normalized(negative, value, 0, spread + Fraction::<W>::ERROR)
    }

    pub fn atan<const W: usize>(self) -> Option<Self> {
        if self.exponent <= -TABLE_BITS {
            return Some(self.odd_series::<W>(&RECIPROCALS, 0));
        }
        let gap = self.narrow_gap()?;
        // The angle of the point (p, q) is atan|x| for |x| < 1, and π/2 less that otherwise.
        let is_large = self.exponent > 0;
        let (p, q, spread): (Fraction<W>, _, _) = if is_large {
            let spread = self.radius / (gap * gap) * scale_up(-self.exponent);
            (self.fraction(-1), Fraction::HALF.shr(self.exponent as u64), spread)
        } else {
            (Fraction::HALF, self.fraction(self.exponent - 1), self.radius * scale_up(self.exponent))
        };
        let (point, head) = Fraction::<W>::point_below((q.to_f64() / p.to_f64()).atan());
        let [cos, sin] = Fraction::rotation(point);
        let (rise, borrow) = q.mul(&cos).overflowing_sub(p.mul(&sin));
        let (z, whole) = rise.div(&p.mul(&cos).add(q.mul(&sin)))?;
        if borrow || whole != 0 || !z.is_small() {
            return None;
        }
        let angle = head.add(z.mul(&z).alternating(&RECIPROCALS, 0, 2).mul(&z));
        let half = if is_large { QUARTER_PI.resize().sub(angle.shr(1)) } else { angle.shr(1) };
        Some(Self::normalized(self.negative, half, 1, 0.5 * (spread + Fraction::<W>::ERROR)))
    }
}
