//! The ball itself: construction and comparison.

use std::cmp::Ordering;

use rug::float::{Constant, Round, Special};
use rug::ops::AssignRound;
use rug::{Assign, Float, Rational};

use crate::interval::Mag;

/// The numbers within `radius` of `mid`. A ball that is not finite marks a failure, and propagates.
///
/// Methods named `set_*` work in place and round to the precision that the receiver already has.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub(super) mid: Float,
    pub(super) radius: Mag,
}

/// Midpoints and radii stay below 2 to this power, so that both ends fit MPFR's default range.
const MAX_EXPONENT: i64 = (1 << 30) - 4;

fn precision(bits: u32) -> u32 {
    bits.clamp(2, rug::float::prec_max())
}

impl Ball {
    pub fn new(mid: Float, radius: Mag) -> Self {
        let mut ball = Self { mid, radius };
        ball.set_radius(radius);
        ball
    }

    pub fn zero(bits: u32) -> Self {
        Self { mid: Float::new(precision(bits)), radius: Mag::ZERO }
    }

    pub fn invalid() -> Self {
        Self::build(2, Self::set_invalid)
    }

    pub fn pi(bits: u32) -> Self {
        Self::build(bits, |ball| ball.set_rounded(Constant::Pi, Mag::ZERO))
    }

    pub fn from_rational(value: &Rational, bits: u32) -> Self {
        // MPFR would divide even by 1.
        Self::build(bits, |ball| {
            if value.is_integer() {
                ball.set_rounded(value.numer(), Mag::ZERO)
            } else {
                ball.set_rounded(value, Mag::ZERO)
            }
        })
    }

    pub fn from_i64(value: i64, bits: u32) -> Self {
        Self::build(bits, |ball| ball.set_rounded(value, Mag::ZERO))
    }

    pub fn from_f64(value: f64, bits: u32) -> Self {
        Self::build(bits, |ball| ball.set_rounded(value, Mag::ZERO))
    }

    /// A ball that holds both numbers; not finite unless both are.
    pub fn from_ends(lower: &Float, upper: &Float, bits: u32) -> Self {
        Self::build(bits, |ball| ball.set_ends(lower, upper))
    }

    pub fn with_bits(&self, bits: u32) -> Self {
        Self::build(bits, |ball| ball.set(self))
    }

    pub fn widened(&self, error: Mag) -> Self {
        Self::new(self.mid.clone(), self.radius + error)
    }

    pub fn hull(&self, other: &Self) -> Self {
        let bits = self.bits().max(other.bits());
        let (a, b) = (self.with_bits(bits), other.with_bits(bits));
        Self::from_ends(&a.lower().min(&b.lower()), &a.upper().max(&b.upper()), bits)
    }

    pub fn mid(&self) -> &Float {
        &self.mid
    }

    pub fn radius(&self) -> Mag {
        self.radius
    }

    pub fn bits(&self) -> u32 {
        self.mid.prec()
    }

    /// The lower end, rounded down; -∞ if the ball is not finite.
    pub fn lower(&self) -> Float {
        self.radius
            .with_float(|radius| Float::with_val_round(self.end_bits(), &self.mid - radius, Round::Down).0)
    }

    /// The upper end, rounded up; +∞ if the ball is not finite.
    pub fn upper(&self) -> Float {
        self.radius
            .with_float(|radius| Float::with_val_round(self.end_bits(), &self.mid + radius, Round::Up).0)
    }

    pub(super) fn end_bits(&self) -> u32 {
        self.bits().max(64)
    }

    /// An upper bound on the absolute value.
    pub fn magnitude(&self) -> Mag {
        Mag::from_float(&self.mid) + self.radius
    }

    /// A lower bound on the absolute value; 0 if the ball is not finite.
    pub fn least_magnitude(&self) -> Float {
        if self.holds_zero() {
            Float::new(self.end_bits())
        } else if self.mid.is_sign_positive() {
            self.lower().abs()
        } else {
            self.upper().abs()
        }
    }

    pub fn is_finite(&self) -> bool {
        self.radius.is_finite()
    }

    pub fn is_positive(&self) -> bool {
        self.mid.is_sign_positive() && !self.holds_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.mid.is_sign_negative() && !self.holds_zero()
    }

    /// True also if the ball is not finite.
    pub fn holds_zero(&self) -> bool {
        // The radius has 53 bits, so rounding the midpoint up to 53 bits keeps the comparison exact.
        Mag::from_float(&self.mid) <= self.radius
    }

    /// True only if both balls are finite and `other` is proved to lie in this one.
    pub fn contains(&self, other: &Self) -> bool {
        let bits = self.end_bits().max(other.end_bits()).saturating_add(64);
        let mut reach =
            Float::with_val_round(precision(bits), &self.mid - &other.mid, Round::AwayZero).0.abs();
        reach = Float::with_val_round(reach.prec(), &reach + &other.radius.to_float(), Round::Up).0;
        let radius = self.radius.to_float();
        // A radius below MPFR's range was rounded up, and then proves nothing.
        let exact = Mag::from_float(&radius) == self.radius;
        self.is_finite() && (reach.is_zero() || exact && reach <= radius)
    }

    /// False only if the balls are proved disjoint.
    pub fn overlaps(&self, other: &Self) -> bool {
        let distance = Float::with_val_round(64, &self.mid - &other.mid, Round::Zero).0;
        Mag::from_float(&distance) <= self.radius + other.radius
    }

    /// Whether the radius exceeds 2^-8 of the midpoint, where bounds from a derivative get loose.
    pub(super) fn is_wide(&self) -> bool {
        self.radius.mul_pow2(8) > Mag::from_float_down(&self.mid)
    }

    pub(in crate::interval::multi) fn build(bits: u32, set: impl FnOnce(&mut Self)) -> Self {
        let mut ball = Self::zero(bits);
        set(&mut ball);
        ball
    }

    pub(in crate::interval::multi) fn set(&mut self, value: &Self) {
        self.set_rounded(&value.mid, value.radius);
    }

    pub(in crate::interval::multi) fn set_invalid(&mut self) {
        self.mid.assign(Special::Zero);
        self.radius = Mag::INFINITY;
    }

    /// Rounds `value` to the midpoint, and takes `error` plus the rounding error as the radius.
    pub(in crate::interval::multi) fn set_rounded<T>(&mut self, value: T, error: Mag)
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let rounding = self.round_mid(value);
        self.set_radius(error + rounding);
    }

    /// Rounds `value` to the midpoint, and returns a bound on the error.
    pub(super) fn round_mid<T>(&mut self, value: T) -> Mag
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let direction = self.mid.assign_round(value, Round::Nearest);
        self.rounding_error(direction)
    }

    /// Half a unit in the last place, or the least positive number where underflow is possible.
    pub(super) fn rounding_error(&self, direction: Ordering) -> Mag {
        if direction == Ordering::Equal {
            return Mag::ZERO;
        }
        let underflow = i64::from(rug::float::exp_min()) - 1;
        let half_ulp = self.mid.get_exp().map(|exponent| i64::from(exponent) - i64::from(self.bits()) - 1);
        Mag::pow2(half_ulp.unwrap_or(underflow).max(underflow))
    }

    /// Sets the radius last, and turns overflow or a NaN into the failed state.
    pub(super) fn set_radius(&mut self, radius: Mag) {
        let fits =
            self.mid.get_exp().map_or(self.mid.is_zero(), |exponent| i64::from(exponent) <= MAX_EXPONENT);
        if fits && radius.parts().1 < MAX_EXPONENT {
            self.radius = radius;
        } else {
            self.set_invalid();
        }
    }

    pub(super) fn set_ends(&mut self, lower: &Float, upper: &Float) {
        // The radius is measured from the midpoint as rounded, so any midpoint will do.
        self.mid.assign(lower + upper);
        self.mid >>= 1;
        let reach = |end| Mag::from_float(&Float::with_val_round(53, &self.mid - end, Round::AwayZero).0);
        self.set_radius(reach(lower).max(reach(upper)));
    }
}
