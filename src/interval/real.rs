//! The trait behind which proofs run: one closed interval, given by its ends.
//!
//! Boxes in a proof are wide, so ends serve better than midpoint and radius. An interval stands
//! for a set of real numbers; an infinite end says only that the set is unbounded on that side, so
//! 0 times any interval is 0. No interval is empty or holds a NaN. Overflow gives an infinite end.
//! An end that is exactly 0 stays 0 where the signs of the operands prove it: sums and products of
//! non-negative intervals are non-negative, and so are `square`, `abs`, `sqrt` and `exp`.

use std::fmt::Debug;

use rug::Rational;

use super::{Ball, Mag};

/// Each operation encloses its result for every choice of points in the operands.
pub(crate) trait Real: Clone + Debug + Send + Sync {
    /// The precision of the ends, in bits.
    const BITS: u32;

    /// The interval between two ends, which may be infinite; the whole line if they are no interval.
    fn between(lower: f64, upper: f64) -> Self;
    fn point(value: f64) -> Self {
        Self::between(value, value)
    }
    fn from_rational(value: &Rational) -> Self;
    /// The whole line if the ball is not finite.
    fn from_ball(value: &Ball) -> Self;
    fn pi() -> Self;

    /// Not finite if the interval is unbounded.
    fn to_ball(&self) -> Ball;
    /// The lower end, rounded down.
    fn lower(&self) -> f64;
    /// The upper end, rounded up.
    fn upper(&self) -> f64;
    /// An upper bound on the absolute value.
    fn magnitude(&self) -> Mag;
    /// Whether every point is above 0.
    fn is_positive(&self) -> bool;
    /// Whether every point is below 0.
    fn is_negative(&self) -> bool;
    /// Whether no point is below 0.
    fn is_nonnegative(&self) -> bool;
    fn is_bounded(&self) -> bool;
    fn holds_zero(&self) -> bool {
        !self.is_positive() && !self.is_negative()
    }

    fn hull(&self, other: &Self) -> Self;
    /// The common part of two enclosures of one set.
    fn meet(&self, other: &Self) -> Self;
    fn neg(&self) -> Self;
    fn abs(&self) -> Self;
    fn max(&self, other: &Self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn square(&self) -> Self;
    /// Fails if the interval holds 0.
    fn recip(&self) -> Option<Self>;
    /// Fails if the interval holds a negative number.
    fn sqrt(&self) -> Option<Self>;
    fn exp(&self) -> Self;
    /// Fails unless the interval is positive.
    fn log(&self) -> Option<Self>;
    /// Sine and cosine, both within [-1, 1].
    fn sin_cos(&self) -> (Self, Self);
    fn atan(&self) -> Self;
}
