//! Sums, products and quotients of balls.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Float;
use rug::float::Round;
use rug::ops::AddAssignRound;

use super::base::Ball;
use crate::interval::Mag;

impl Ball {
    pub fn mul_pow2(&self, shift: i64) -> Self {
        // Any larger shift overflows or underflows MPFR's range just as this one does.
        let mid_shift = shift.clamp(-i64::from(i32::MAX), i64::from(i32::MAX)) as i32;
        Self::build(self.bits(), |ball| ball.set_rounded(&self.mid << mid_shift, self.radius.mul_pow2(shift)))
    }

    /// The sum of terms of this precision, with guard bits so that many lose nothing.
    pub fn total(terms: impl IntoIterator<Item = Self>, bits: u32) -> Self {
        let mut terms = terms.into_iter().peekable();
        let first = terms.next().unwrap_or_else(|| Self::zero(bits));
        if terms.peek().is_none() {
            return first;
        }
        let mut sum = first.with_bits(first.bits().max(bits + 11));
        terms.for_each(|term| sum.accumulate(&term));
        sum
    }

    pub fn mul_i64(&self, factor: i64) -> Self {
        Self::build(self.bits(), |ball| ball.set_mul(self, &Self::from_i64(factor, 64)))
    }

    pub fn div_i64(&self, divisor: i64) -> Self {
        Self::build(self.bits(), |ball| ball.set_div(self, &Self::from_i64(divisor, 64)))
    }

    pub fn square(&self) -> Self {
        Self::build(self.bits(), |ball| ball.set_square(self))
    }

    /// Not finite if the ball holds 0.
    pub fn recip(&self) -> Self {
        Self::build(self.bits(), |ball| ball.set_recip(self))
    }

    pub fn abs(&self) -> Self {
        Self::build(self.bits(), |ball| ball.set_abs(self))
    }

    /// Not finite for a negative power of a ball that holds 0. The power 0 of a finite ball is 1.
    pub fn powi(&self, power: i64) -> Self {
        if !self.is_finite() {
            return self.clone();
        }
        let count = power.unsigned_abs();
        let steps = u64::BITS - count.leading_zeros();
        let base = self.with_bits(self.bits() + steps);
        let base = if power < 0 { base.recip() } else { base };
        let result = (0..steps).rev().fold(Self::from_i64(1, base.bits()), |result, bit| {
            if count >> bit & 1 == 1 { result.square() * &base } else { result.square() }
        });
        result.with_bits(self.bits())
    }

    pub(in super::super) fn set_neg(&mut self, a: &Self) {
        self.set_rounded(-&a.mid, a.radius);
    }

    pub(in super::super) fn set_abs(&mut self, a: &Self) {
        self.set_rounded(a.mid.abs_ref(), a.radius);
    }

    pub(in super::super) fn set_add(&mut self, a: &Self, b: &Self) {
        self.set_rounded(&a.mid + &b.mid, a.radius + b.radius);
    }

    pub(in super::super) fn set_sub(&mut self, a: &Self, b: &Self) {
        self.set_rounded(&a.mid - &b.mid, a.radius + b.radius);
    }

    /// Adds `term` to this ball.
    pub(in super::super) fn accumulate(&mut self, term: &Self) {
        let direction = self.mid.add_assign_round(&term.mid, Round::Nearest);
        self.set_radius(self.radius + term.radius + self.rounding_error(direction));
    }

    pub(in super::super) fn set_mul(&mut self, a: &Self, b: &Self) {
        // |xy - ab| ≤ |a|·s + r·(|b| + s)
        self.set_rounded(&a.mid * &b.mid, Mag::from_float(&a.mid) * b.radius + a.radius * b.magnitude());
    }

    pub(in super::super) fn set_square(&mut self, a: &Self) {
        if a.is_wide() {
            let least = Float::with_val_round(64, a.least_magnitude().square_ref(), Round::Down).0;
            self.set_ends(&least, &a.magnitude().powi(2).to_float());
        } else {
            self.set_rounded(a.mid.square_ref(), a.radius * (Mag::from_float(&a.mid) + a.magnitude()));
        }
    }

    pub(in super::super) fn set_recip(&mut self, a: &Self) {
        if a.holds_zero() {
            self.set_invalid();
        } else if a.is_wide() {
            let (mut lower, mut upper) = (a.upper(), a.lower());
            lower.recip_round(Round::Down);
            upper.recip_round(Round::Up);
            self.set_ends(&lower, &upper);
        } else {
            // |1/x - 1/a| ≤ r / (|a|·min|x|)
            self.set_rounded(a.mid.recip_ref(), a.relative_spread().over(Mag::from_float_down(&a.mid)));
        }
    }

    pub(in super::super) fn set_div(&mut self, a: &Self, b: &Self) {
        if b.holds_zero() {
            return self.set_invalid();
        }
        // |x/y - a/b| ≤ (r + |a/b|·s) / min|y|
        let rounding = self.round_mid(&a.mid / &b.mid);
        let quotient = Mag::from_float(&self.mid) + rounding;
        self.set_radius((a.radius + quotient * b.radius).over(b.gap()) + rounding);
    }

    /// A lower bound on the absolute value, which allocates only for a wide ball.
    pub(super) fn gap(&self) -> Mag {
        if self.is_wide() {
            return Mag::from_float_down(&self.least_magnitude());
        }
        let (mantissa, exponent) = Mag::from_float_down(&self.mid).parts();
        let radius = self.radius.mul_pow2(-exponent).to_f64();
        Mag::from_f64((mantissa - radius).next_down().max(0.0)).mul_pow2(exponent)
    }

    /// An upper bound on `radius / min|x|`.
    pub(super) fn relative_spread(&self) -> Mag {
        self.radius.over(self.gap())
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $set:ident) => {
        operator!($trait, $method, $set, Ball, Ball);
        operator!($trait, $method, $set, Ball, &Ball);
        operator!($trait, $method, $set, &Ball, Ball);
        operator!($trait, $method, $set, &Ball, &Ball);
    };
    ($trait:ident, $method:ident, $set:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Ball;

            fn $method(self, other: $right) -> Ball {
                Ball::build(self.bits().max(other.bits()), |ball| ball.$set(&self, &other))
            }
        }
    };
}

operator!(Add, add, set_add);
operator!(Sub, sub, set_sub);
operator!(Mul, mul, set_mul);
operator!(Div, div, set_div);

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mid: -self.mid, radius: self.radius }
    }
}

impl Neg for &Ball {
    type Output = Ball;

    fn neg(self) -> Ball {
        -self.clone()
    }
}
