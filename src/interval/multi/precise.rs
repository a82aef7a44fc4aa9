//! Intervals with MPFR ends, each rounded outward by MPFR itself.

use std::cmp::Ordering;

use rug::float::Round::{self, Down, Up};
use rug::float::{Constant, Special};
use rug::ops::AssignRound;
use rug::{Float, Rational};

use super::ball::MAX_ANGLE_EXPONENT;
use super::{Ball, Mag};
use crate::interval::Real;

/// An interval with 192-bit ends. The lower end is never +∞, nor the upper one -∞.
#[derive(Clone, Debug)]
pub(crate) struct Precise {
    lower: Float,
    upper: Float,
}

fn rounded<T>(value: T, round: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(Precise::BITS, value, round).0
}

/// A product of ends, where 0 times an infinite end is 0.
fn product(a: &Float, b: &Float, round: Round) -> Float {
    if a.is_zero() || b.is_zero() { Float::new(Precise::BITS) } else { rounded(a * b, round) }
}

impl Precise {
    fn outward<L, U>(lower: L, upper: U) -> Self
    where
        Float: AssignRound<L, Round = Round, Ordering = Ordering>,
        Float: AssignRound<U, Round = Round, Ordering = Ordering>,
    {
        Self { lower: rounded::<L>(lower, Down), upper: rounded::<U>(upper, Up) }
    }

    fn whole() -> Self {
        Self::outward(Special::NegInfinity, Special::Infinity)
    }

    /// The sine and cosine of one number.
    fn sin_cos_at(angle: &Float) -> (Self, Self) {
        let (mut sin, mut cos) = (Float::new(Self::BITS), Float::new(Self::BITS));
        let directions = (&mut sin, &mut cos).assign_round(angle.sin_cos_ref(), Down);
        let enclose = |lower: Float, direction| {
            let mut upper = lower.clone();
            if direction != Ordering::Equal {
                upper.next_up();
            }
            Self { lower, upper }
        };
        (enclose(sin, directions.0), enclose(cos, directions.1))
    }

    /// Bit k is set if the interval may hold `n·π/2` for some `n ≡ k (mod 4)`.
    fn quarter_turns(&self) -> u8 {
        const ALL: u8 = 0b1111;
        let exponent = self.lower.get_exp().max(self.upper.get_exp()).unwrap_or(0);
        if !self.is_bounded() || exponent > MAX_ANGLE_EXPONENT {
            return ALL;
        }
        let bits = Self::BITS + 32 + exponent.max(0).unsigned_abs();
        let quarter = Ball::pi(bits).mul_pow2(-1);
        let turns = |end: &Float| Ball::new(end.clone(), Mag::ZERO) / &quarter;
        let first = turns(&self.lower).lower().to_integer_round(Up);
        let last = turns(&self.upper).upper().to_integer_round(Down);
        let (Some((first, _)), Some((last, _))) = (first, last) else { return ALL };
        let start = first.mod_u(4);
        match (last - first + 1u8).to_u32() {
            Some(count @ 0..4) => (start..start + count).fold(0, |mask, turn| mask | 1 << (turn % 4)),
            _ => ALL,
        }
    }
}

impl Real for Precise {
    const BITS: u32 = 192;

    fn between(lower: f64, upper: f64) -> Self {
        let is_interval = lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        if is_interval { Self::outward(lower, upper) } else { Self::whole() }
    }

    fn from_rational(value: &Rational) -> Self {
        Self::outward(value, value)
    }

    fn from_ball(value: &Ball) -> Self {
        let radius = value.radius().to_float();
        Self::outward(value.mid() - &radius, value.mid() + &radius)
    }

    fn pi() -> Self {
        Self::outward(Constant::Pi, Constant::Pi)
    }

    fn to_ball(&self) -> Ball {
        Ball::from_ends(&self.lower, &self.upper, Self::BITS)
    }

    fn lower(&self) -> f64 {
        self.lower.to_f64_round(Down)
    }

    fn upper(&self) -> f64 {
        self.upper.to_f64_round(Up)
    }

    fn magnitude(&self) -> Mag {
        Mag::from_float(&self.lower).max(Mag::from_float(&self.upper))
    }

    fn is_positive(&self) -> bool {
        self.lower > 0
    }

    fn is_negative(&self) -> bool {
        self.upper < 0
    }

    fn is_nonnegative(&self) -> bool {
        self.lower >= 0
    }

    fn is_bounded(&self) -> bool {
        self.lower.is_finite() && self.upper.is_finite()
    }

    fn hull(&self, other: &Self) -> Self {
        Self::outward(self.lower.min_ref(&other.lower), self.upper.max_ref(&other.upper))
    }

    fn meet(&self, other: &Self) -> Self {
        let common = Self::outward(self.lower.max_ref(&other.lower), self.upper.min_ref(&other.upper));
        // Disjoint enclosures can only be of the empty set, which any interval encloses.
        if common.lower <= common.upper { common } else { self.clone() }
    }

    fn neg(&self) -> Self {
        Self::outward(-&self.upper, -&self.lower)
    }

    fn abs(&self) -> Self {
        let larger = self.max(&self.neg());
        if self.holds_zero() { Self::outward(0, &larger.upper) } else { larger }
    }

    fn max(&self, other: &Self) -> Self {
        Self::outward(self.lower.max_ref(&other.lower), self.upper.max_ref(&other.upper))
    }

    fn add(&self, other: &Self) -> Self {
        Self::outward(&self.lower + &other.lower, &self.upper + &other.upper)
    }

    fn sub(&self, other: &Self) -> Self {
        Self::outward(&self.lower - &other.upper, &self.upper - &other.lower)
    }

    fn mul(&self, other: &Self) -> Self {
        // The range of x·[c, d] is [xc, xd] for x ≥ 0 and [xd, xc] otherwise; x is one of our ends.
        let times = |x: &Float| {
            let (c, d) = if *x >= 0 { (&other.lower, &other.upper) } else { (&other.upper, &other.lower) };
            (product(x, c, Down), product(x, d, Up))
        };
        let (first, second) = (times(&self.lower), times(&self.upper));
        Self { lower: first.0.min(&second.0), upper: first.1.max(&second.1) }
    }

    fn square(&self) -> Self {
        let size = self.abs();
        Self::outward(size.lower.square_ref(), size.upper.square_ref())
    }

    fn recip(&self) -> Option<Self> {
        (!self.holds_zero()).then(|| Self::outward(self.upper.recip_ref(), self.lower.recip_ref()))
    }

    fn sqrt(&self) -> Option<Self> {
        self.is_nonnegative().then(|| Self::outward(self.lower.sqrt_ref(), self.upper.sqrt_ref()))
    }

    fn exp(&self) -> Self {
        Self::outward(self.lower.exp_ref(), self.upper.exp_ref())
    }

    fn log(&self) -> Option<Self> {
        self.is_positive().then(|| Self::outward(self.lower.ln_ref(), self.upper.ln_ref()))
    }

    fn sin_cos(&self) -> (Self, Self) {
        let turns = self.quarter_turns();
        if turns == 0b1111 {
            return (Self::between(-1.0, 1.0), Self::between(-1.0, 1.0));
        }
        let (first, last) = (Self::sin_cos_at(&self.lower), Self::sin_cos_at(&self.upper));
        let with_extrema = |ends: Self, peak: u8, trough: u8| Self {
            lower: if turns >> trough & 1 == 1 { rounded(-1, Down) } else { ends.lower },
            upper: if turns >> peak & 1 == 1 { rounded(1, Up) } else { ends.upper },
        };
        (with_extrema(first.0.hull(&last.0), 1, 3), with_extrema(first.1.hull(&last.1), 0, 2))
    }

    fn atan(&self) -> Self {
        Self::outward(self.lower.atan_ref(), self.upper.atan_ref())
    }
}
