//! Sums, products, quotients and roots of [`Number`]s.

use super::fraction::Fraction;
use super::number::{MAX_EXPONENT, Number, scale_up};
use crate::interval::Mag;
use crate::interval::multi::mag::two_to;

impl<const N: usize> Number<N> {
    #[inline(always)]
    pub fn neg(self) -> Self {
        Self { negative: !self.negative, ..self }
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        if self.exponent >= other.exponent { self.add_smaller(other) } else { other.add_smaller(self) }
    }

    #[inline(always)]
    fn add_smaller(self, other: Self) -> Self {
        if other.is_zero() {
            return self;
        }
        let shift = self.exponent - other.exponent;
        let aligned = other.mantissa.shr(shift as u64);
        let radius = self.radius + other.radius * scale_up(-shift) + Self::ULP;
        let (value, negative) = if self.negative == other.negative {
            let (sum, carry) = self.mantissa.overflowing_add(aligned);
            if carry {
                let radius = 0.5 * (radius + Self::ULP);
                return Self::new(self.negative, sum.halve_with_carry(), self.exponent + 1, radius);
            }
            (sum, self.negative)
        } else {
            let (difference, borrow) = self.mantissa.overflowing_sub(aligned);
            (difference.negated_if(borrow), self.negative != borrow)
        };
        if value.has_top_bit() {
            Self::new(negative, value, self.exponent, radius)
        } else {
            Self::normalized(negative, value, self.exponent, radius)
        }
    }

    /// `|xy - ab| ≤ |a|·s + r·(|b| + s)`, in units of the product of the two scales.
    #[inline(always)]
    fn product_spread(&self, other: &Self) -> f64 {
        self.mantissa.to_f64() * other.radius + self.radius * (other.mantissa.to_f64() + other.radius)
    }

    #[inline(always)]
    pub fn mul(self, other: Self) -> Self {
        let (negative, exponent) = (self.negative != other.negative, self.exponent + other.exponent);
        let (product, guard) = self.mantissa.mul_guarded(&other.mantissa);
        let spread = self.product_spread(&other);
        if product.top() >> 62 == 0 {
            // A midpoint is 0. Otherwise the product is at least 1/4, as its leading term alone is.
            if (self.is_zero() || other.is_zero()) && spread == 0.0 {
                return Self::ZERO;
            }
            return Self::normalized(negative, Fraction::<N>::ZERO, exponent, spread + Self::ULP);
        }
        let shift = !product.top() >> 63;
        let mut mantissa = product.shl(shift);
        mantissa.0[0] |= (guard >> 63) & shift;
        Self::new(negative, mantissa, exponent - shift as i64, spread * two_to(shift as i64) + Self::ULP)
    }

    /// Fails unless the divisor is narrow.
    #[inline(always)]
    pub fn div(self, other: Self) -> Option<Self> {
        let gap = other.narrow_gap()?;
        if self.is_zero() {
            return Some(self);
        }
        let (negative, exponent) = (self.negative != other.negative, self.exponent - other.exponent);
        let (quotient, whole) = self.mantissa.div(&other.mantissa)?;
        // |x/y - a/b| ≤ (r + |a/b|·s) / min|y|
        let spread = (self.radius + (quotient.to_f64() + whole as f64) * other.radius) / gap;
        Some(if whole == 0 {
            Self::normalized(negative, quotient, exponent, spread + Self::ULP)
        } else {
            Self::new(negative, quotient.halve_with_carry(), exponent + 1, 0.5 * spread + Self::ULP)
        })
    }

    /// Fails unless the number is narrow and positive.
    #[inline(always)]
    pub fn sqrt(self) -> Option<Self> {
        let gap = self.narrow_gap().filter(|_| !self.negative)?;
        let root = self.mantissa.sqrt(self.exponent & 1 == 1)?;
        // |√x - √a| ≤ √a · r / (2·min x)
        let spread = 0.5 * root.to_f64() * self.radius / gap;
        Some(Self::new(false, root, (self.exponent + 1) >> 1, spread + Self::ULP))
    }

    /// [`Self::gap`], if it is large enough for bounds from a derivative to be tight.
    #[inline(always)]
    pub fn narrow_gap(&self) -> Option<f64> {
        Some(self.gap()).filter(|&gap| gap > 64.0 * self.radius)
    }

    #[inline(always)]
    pub fn within_half(self) -> Self {
        if self.magnitude() <= Mag::pow2(-1) { self } else { Self::INVALID }
    }

    /// The sum of products, accumulated in fixed point with `W = N + 1` limbs and rounded once.
    #[inline(always)]
    pub fn dot<const W: usize>(pairs: impl ExactSizeIterator<Item = (Self, Self)> + Clone) -> Self {
        let count = pairs.len();
        let largest = pairs.clone().map(|(a, b)| a.exponent + b.exponent).max().unwrap_or(i64::MIN / 2);
        // With this headroom the sum stays within (-1/2, 1/2).
        let exponent = largest + i64::from(usize::BITS - count.leading_zeros()) + 1;
        let (mut sums, mut spread) = ([Fraction::<W>::ZERO; 2], 0.0);
        for (a, b) in pairs {
            let shift = exponent - a.exponent - b.exponent;
            spread += a.product_spread(&b) * scale_up(-shift);
            if shift < 64 * W as i64 {
                let term = a.mantissa.wide_product::<W>(&b.mantissa).shr(shift as u64);
                let total = &mut sums[usize::from(a.negative != b.negative)];
                *total = total.add(term);
            }
        }
        if largest < -2 * MAX_EXPONENT && spread == 0.0 {
            // Every term has the factor ZERO, and none is invalid.
            return Self::ZERO;
        }
        let summing = 1.0 + count as f64 * two_to(-51);
        let truncation = count as f64 * (2 * N + 1) as f64 * Fraction::<W>::UNIT;
        let (negative, size) = sums[0].sub(sums[1]).signed();
        Self::normalized(negative, size, exponent, spread * summing + truncation)
    }
}
