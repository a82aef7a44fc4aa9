//! The interval with two `f64` ends on which proofs run first.
//!
//! Results are rounded to nearest and then moved outward (docs/theory/double-precision.md, "Ends").

use std::{
    f64::consts::PI,
    fmt::{self, Debug},
};

use rug::{Float, Rational, float::Round};

use super::{
    elementary::{self, EXP_GREATEST, EXP_LEAST, SIN_COS_GREATEST},
    pack::{Pack, UNIT},
    register::{Register, Twin},
};
use crate::interval::{Ball, Mag, Real};

type Pair = Pack<Twin>;

/// Holds `(-lower, upper)`, so that both lanes round upward. Neither lane is NaN or -∞.
#[derive(Clone, Copy)]
pub(crate) struct Fast(Pair);

impl Pair {
    #[inline(always)]
    fn new(first: f64, second: f64) -> Self {
        Self(Twin::load(&[first, second]))
    }

    #[inline(always)]
    fn lanes(self) -> [f64; 2] {
        let mut lanes = [0.0; 2];
        self.0.store(&mut lanes);
        lanes
    }

    #[inline(always)]
    fn swapped(self) -> Self {
        let [first, second] = self.lanes();
        Self::new(second, first)
    }

    /// Turns `(lower, upper)` into `(-lower, upper)`, and back.
    #[inline(always)]
    fn first_negated(self) -> Self {
        self ^ Self::new(-0.0, 0.0)
    }

    /// `bound`, unless `self` is below the normal range: then a small bound if `sign` is positive, else 0.
    #[inline(always)]
    fn unless_underflowed(self, bound: Self, sign: Self) -> Self {
        self.abs().if_below(f64::MIN_POSITIVE, sign.if_above(0.0, 2.0 * f64::MIN_POSITIVE, 0.0), bound)
    }

    /// Bounds above a true value that has the sign of `self` and is within 4 units of roundoff of it.
    #[inline(always)]
    fn raised(self) -> Self {
        self.unless_underflowed(self + self.abs() * (8.0 * UNIT), self)
    }
}

impl Fast {
    #[inline(always)]
    fn ends(self) -> Pair {
        self.0.first_negated()
    }

    /// The range of a sine or cosine from its values at both ends, and the extremes it may reach between.
    #[inline(always)]
    fn wave(values: Pair, slack: Pair, reaches_trough: bool, reaches_crest: bool) -> Self {
        let (at_own_end, at_other_end) = (values.first_negated(), values.swapped().first_negated());
        let bound = (at_own_end + slack).max(at_other_end + slack.swapped()).raised();
        let extreme = |reached: bool| if reached { 1.0 } else { -1.0 };
        Self(bound.max(Pair::new(extreme(reaches_trough), extreme(reaches_crest))).min(1.0))
    }
}

impl Debug for Fast {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "[{:e}, {:e}]", self.lower(), self.upper())
    }
}

impl Real for Fast {
    const BITS: u32 = f64::MANTISSA_DIGITS;

    #[inline]
    fn between(lower: f64, upper: f64) -> Self {
        let is_interval = lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        Self(if is_interval { Pair::new(-lower, upper) } else { Pair::from(f64::INFINITY) })
    }

    fn from_rational(value: &Rational) -> Self {
        if let (Some(numerator), Some(denominator)) = (value.numer().to_i32(), value.denom().to_u32()) {
            let quotient = Self::point(f64::from(numerator) / f64::from(denominator));
            return if denominator.is_power_of_two() { quotient } else { Self(quotient.0.rounded_up()) };
        }
        let end = |round| Float::with_val_round(Self::BITS, value, round).0.to_f64_round(round);
        Self::between(end(Round::Down), end(Round::Up))
    }

    fn from_ball(value: &Ball) -> Self {
        if !value.is_finite() {
            return Self::between(f64::NEG_INFINITY, f64::INFINITY);
        }
        Self::between(value.lower().to_f64_round(Round::Down), value.upper().to_f64_round(Round::Up))
    }

    #[inline]
    fn pi() -> Self {
        Self::between(PI, PI.next_up())
    }

    fn to_ball(&self) -> Ball {
        if !self.is_bounded() {
            return Ball::invalid();
        }
        let end = |value| Float::with_val(Self::BITS, value);
        Ball::from_ends(&end(self.lower()), &end(self.upper()), 64)
    }

    #[inline]
    fn lower(&self) -> f64 {
        // Unlike negation, this never gives -0.
        0.0 - self.0.lanes()[0]
    }

    #[inline]
    fn upper(&self) -> f64 {
        self.0.lanes()[1]
    }

    #[inline]
    fn magnitude(&self) -> Mag {
        Mag::from_f64(self.abs().upper())
    }

    #[inline]
    fn is_positive(&self) -> bool {
        self.0.lanes()[0] < 0.0
    }

    #[inline]
    fn is_negative(&self) -> bool {
        self.upper() < 0.0
    }

    #[inline]
    fn is_nonnegative(&self) -> bool {
        self.0.lanes()[0] <= 0.0
    }

    #[inline]
    fn is_bounded(&self) -> bool {
        !self.0.any_above(f64::MAX)
    }

    #[inline]
    fn hull(&self, other: &Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline]
    fn meet(&self, other: &Self) -> Self {
        let common = Self(self.0.min(other.0));
        // Disjoint operands enclose only the empty set, which any interval encloses.
        if common.lower() <= common.upper() { common } else { *self }
    }

    #[inline]
    fn neg(&self) -> Self {
        Self(self.0.swapped())
    }

    #[inline]
    fn abs(&self) -> Self {
        let swapped = self.0.swapped();
        Self(Pair::new(self.0.min(swapped).min(0.0).lanes()[0], self.0.max(swapped).lanes()[1]))
    }

    #[inline]
    fn max(&self, other: &Self) -> Self {
        Self(self.ends().max(other.ends()).first_negated())
    }

    #[inline]
    fn add(&self, other: &Self) -> Self {
        Self((self.0 + other.0).rounded_up())
    }

    #[inline]
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let [below, above] = self.0.lanes().map(Pair::from);
        let (same, opposite) = (other.0, other.0.swapped());
        // The only NaN is 0·∞, which stands for 0.
        let [first, second] = [below * opposite, above * same].map(|p| p.abs().if_above(0.0, p, 0.0));
        let extreme = first.max(second).max(-first.min(second).swapped());
        // Positive exactly where the true extreme is, even if that underflows.
        let sign = below.min(opposite).max(above.min(same));
        Self(extreme.unless_underflowed(extreme.rounded_up(), sign))
    }

    #[inline]
    fn square(&self) -> Self {
        let size = self.abs().0;
        let square = size * size.abs();
        Self(square.unless_underflowed(square.rounded_up(), size))
    }

    #[inline]
    fn recip(&self) -> Option<Self> {
        let recip = Pair::from(-1.0) / self.0.swapped();
        (!self.holds_zero()).then(|| Self(recip.unless_underflowed(recip.rounded_up(), recip)))
    }

    #[inline]
    fn sqrt(&self) -> Option<Self> {
        self.is_nonnegative().then(|| Self(self.0.abs().sqrt().first_negated().rounded_up()))
    }

    #[inline]
    fn exp(&self) -> Self {
        let bound = elementary::exp(self.ends()).first_negated().raised();
        // Past the range of the kernel an end is 0 or ∞. An end on the near side of 0 does not pass 1.
        let bound =
            self.0.if_above(Pair::new(-EXP_LEAST, EXP_GREATEST), Pair::new(0.0, f64::INFINITY), bound);
        Self(self.0.if_above(0.0, bound, bound.min(Pair::new(-1.0, 1.0))))
    }

    #[inline]
    fn log(&self) -> Option<Self> {
        self.is_positive().then(|| {
            let bound = elementary::log(self.ends()).first_negated().raised();
            Self(self.0.if_above(f64::MAX, f64::INFINITY, bound))
        })
    }

    #[inline]
    fn sin_cos(&self) -> (Self, Self) {
        if self.0.abs().any_above(SIN_COS_GREATEST) {
            return (Self::between(-1.0, 1.0), Self::between(-1.0, 1.0));
        }
        let at = elementary::sin_cos(self.ends());
        // The interval holds j·π/2 only for j from `first` to `last`.
        let outside = at.rest.first_negated().if_below(-at.slack, Pair::new(1.0, -1.0), 0.0);
        let [first, last] = (at.quarter_turns + outside).lanes().map(|turns| turns as i32);
        let reaches = |residue: i32| (residue - first) & 3 <= last - first;
        (
            Self::wave(at.sin, at.slack, reaches(3), reaches(1)),
            Self::wave(at.cos, at.slack, reaches(2), reaches(0)),
        )
    }

    #[inline]
    fn atan(&self) -> Self {
        // The function is odd, so the negated end needs no care.
        Self(elementary::atan(self.0).raised())
    }
}
