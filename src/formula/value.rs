//! What expressions are evaluated in, one value at a time: real intervals, complex boxes and balls.

use crate::formula::exact::Exact;
use rug::float::Round;

use crate::interval::{Ball, Complex, Mag, Real};

/// What a guard asks of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Defined,
    NonZero,
    NonNegative,
}

/// An enclosure. An operation fails unless all of its operand is inside its domain; on complex
/// boxes, unless it is analytic there. Constants take their precision from `self`.
pub(crate) trait Value: Clone {
    fn precision(&self) -> u32;
    /// The accuracy to which a series is worth summing.
    fn series_bits(&self) -> u32 {
        self.precision()
    }
    fn integer(&self, value: i32) -> Self;
    fn rational(&self, value: &Exact) -> Self;
    fn ball(&self, value: &Ball) -> Option<Self>;
    fn pi(&self) -> Self;
    fn size(&self) -> Mag;
    fn widened(&self, error: Mag) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// Divides by a positive integer.
    fn over(&self, divisor: u32) -> Self;
    fn squared(&self) -> Self;
    fn inverse(&self) -> Option<Self>;
    fn root(&self) -> Option<Self>;
    /// The principal power, for a real exponent.
    fn power(&self, exponent: &Self) -> Option<Self>;
    fn is_real(&self) -> bool {
        true
    }
    fn real_parts(&self) -> Self {
        self.clone()
    }
    /// Holds the vertical segment from each point to the real axis.
    fn down_to_axis(&self) -> Self {
        self.clone()
    }
    /// Bounds of the real parts.
    fn real_ends(&self) -> [f64; 2];
    /// Encloses one point of a bounded set, near its middle.
    fn middle(&self) -> Self;

    fn whole_power(&self, exponent: i32) -> Option<Self> {
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let count = exponent.unsigned_abs();
        let Some(top) = count.checked_ilog2() else { return Some(self.integer(1)) };
        let step = |power: Self, bit: u32| {
            if count >> bit & 1 == 1 { power.squared().times(&base) } else { power.squared() }
        };
        Some((0..top).rev().fold(base.clone(), step))
    }
}

/// A value that a proof by covering runs on.
pub(crate) trait BoxValue: Value {
    type Real: Real;

    fn from_real(value: Self::Real) -> Self;
    /// Encloses a quantity that is positive on the real axis and at most `bound` in modulus.
    fn within(bound: &Self::Real) -> Self;
    /// Encloses the reciprocal of such a quantity.
    fn beyond(bound: &Self::Real) -> Option<Self>;
    fn as_complex(&self) -> Complex<Self::Real>;
    /// The same quantity, given the range of its modulus.
    fn of_size(&self, size: &Self::Real) -> Self;
    /// Whether the condition holds at each real point.
    fn meets(&self, condition: Condition) -> bool;
}

/// What an interval of this type and a box of two have under the same names.
macro_rules! shared_operations {
    ($real:ident) => {
        fn precision(&self) -> u32 {
            $real::BITS
        }
        fn size(&self) -> Mag {
            self.magnitude()
        }
        fn plus(&self, other: &Self) -> Self {
            self.add(other)
        }
        fn minus(&self, other: &Self) -> Self {
            self.sub(other)
        }
        fn times(&self, other: &Self) -> Self {
            self.mul(other)
        }
        fn squared(&self) -> Self {
            self.square()
        }
        fn inverse(&self) -> Option<Self> {
            self.recip()
        }
        fn root(&self) -> Option<Self> {
            self.sqrt()
        }
    };
}

impl<R: Real> Value for R {
    shared_operations!(R);

    fn real_ends(&self) -> [f64; 2] {
        [self.lower(), self.upper()]
    }
    fn middle(&self) -> Self {
        if R::BITS > f64::MANTISSA_DIGITS {
            return R::from_ball(&self.to_ball().middle());
        }
        R::point((0.5 * self.lower() + 0.5 * self.upper()).max(self.lower()).min(self.upper()))
    }
    fn integer(&self, value: i32) -> Self {
        R::point(value.into())
    }
    fn rational(&self, value: &Exact) -> Self {
        value.to_f64().map_or_else(|| value.with(R::from_rational), R::point)
    }
    fn ball(&self, value: &Ball) -> Option<Self> {
        value.is_finite().then(|| R::from_ball(value))
    }
    fn pi(&self) -> Self {
        <R as Real>::pi()
    }
    fn widened(&self, error: Mag) -> Self {
        self.add(&R::between(-error.to_f64(), error.to_f64()))
    }
    fn over(&self, divisor: u32) -> Self {
        self.mul(&R::point(divisor.into()).recip().unwrap_or_else(whole_line))
    }

    fn power(&self, exponent: &Self) -> Option<Self> {
        if self.is_positive() {
            return Some(self.log()?.mul(exponent).exp());
        }
        if !self.is_nonnegative() || !exponent.is_positive() {
            return None;
        }
        // A positive power increases from 0.
        let zero = R::point(0.0);
        match self.upper() {
            0.0 => Some(zero),
            f64::INFINITY => Some(R::between(0.0, f64::INFINITY)),
            upper => Some(R::point(upper).power(exponent)?.hull(&zero)),
        }
    }
}

fn whole_line<R: Real>() -> R {
    R::between(f64::NEG_INFINITY, f64::INFINITY)
}

impl<R: Real> BoxValue for R {
    type Real = R;

    fn from_real(value: R) -> Self {
        value
    }
    fn as_complex(&self) -> Complex<R> {
        Complex::real(self.clone())
    }

    fn of_size(&self, size: &R) -> Self {
        match (self.is_nonnegative(), self.neg().is_nonnegative()) {
            (true, _) => self.meet(size),
            (_, true) => self.meet(&size.neg()),
            _ => self.meet(&size.hull(&size.neg())),
        }
    }

    fn within(bound: &R) -> Self {
        bound.hull(&R::point(0.0))
    }
    fn beyond(bound: &R) -> Option<Self> {
        let least = R::point(bound.upper().max(f64::MIN_POSITIVE)).recip().map_or(0.0, |least| least.lower());
        Some(R::between(least, f64::INFINITY))
    }
    fn meets(&self, condition: Condition) -> bool {
        match condition {
            Condition::Defined => true,
            Condition::NonZero => !self.holds_zero(),
            Condition::NonNegative => self.is_nonnegative(),
        }
    }
}

impl<R: Real> Value for Complex<R> {
    shared_operations!(R);

    fn is_real(&self) -> bool {
        Complex::is_real(self)
    }
    fn real_parts(&self) -> Self {
        Self::real(self.re.clone())
    }
    fn down_to_axis(&self) -> Self {
        self.hull(&self.real_parts())
    }
    fn real_ends(&self) -> [f64; 2] {
        self.re.real_ends()
    }
    fn middle(&self) -> Self {
        Self { re: self.re.middle(), im: self.im.middle() }
    }
    fn series_bits(&self) -> u32 {
        R::BITS / 2
    }
    fn integer(&self, value: i32) -> Self {
        Self::real(self.re.integer(value))
    }
    fn rational(&self, value: &Exact) -> Self {
        Self::real(value.with(R::from_rational))
    }
    fn ball(&self, value: &Ball) -> Option<Self> {
        self.re.ball(value).map(Self::real)
    }
    fn pi(&self) -> Self {
        Self::real(<R as Real>::pi())
    }
    fn widened(&self, error: Mag) -> Self {
        self.add(&Self::disc(&R::between(0.0, error.to_f64())))
    }
    fn over(&self, divisor: u32) -> Self {
        self.scale(&R::point(1.0).over(divisor))
    }
    fn power(&self, exponent: &Self) -> Option<Self> {
        self.pow(&exponent.re)
    }
}

impl<R: Real> BoxValue for Complex<R> {
    type Real = R;

    fn from_real(value: R) -> Self {
        Self::real(value)
    }
    fn as_complex(&self) -> Self {
        self.clone()
    }

    fn of_size(&self, size: &R) -> Self {
        self.meet(&Self::disc(size))
    }

    fn within(bound: &R) -> Self {
        Self::disc(bound)
    }
    fn beyond(_: &R) -> Option<Self> {
        None
    }
    fn meets(&self, condition: Condition) -> bool {
        match condition {
            Condition::Defined => true,
            Condition::NonZero => !self.holds_zero(),
            Condition::NonNegative => self.re.is_positive() || !self.im.holds_zero(),
        }
    }
}

fn finite(ball: Ball) -> Option<Ball> {
    ball.is_finite().then_some(ball)
}

impl Value for Ball {
    fn real_ends(&self) -> [f64; 2] {
        [self.lower().to_f64_round(Round::Down), self.upper().to_f64_round(Round::Up)]
    }
    fn middle(&self) -> Self {
        Ball::new(self.mid().clone(), Mag::ZERO)
    }
    fn precision(&self) -> u32 {
        self.bits()
    }
    fn integer(&self, value: i32) -> Self {
        Self::from_i64(value.into(), self.bits())
    }
    fn rational(&self, value: &Exact) -> Self {
        value.with(|value| Self::from_rational(value, self.bits()))
    }
    fn ball(&self, value: &Ball) -> Option<Self> {
        finite(value.clone())
    }
    fn pi(&self) -> Self {
        Ball::pi(self.bits())
    }
    fn size(&self) -> Mag {
        self.magnitude()
    }
    fn widened(&self, error: Mag) -> Self {
        Ball::widened(self, error)
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn over(&self, divisor: u32) -> Self {
        self.div_i64(divisor.into())
    }
    fn squared(&self) -> Self {
        self.square()
    }
    fn inverse(&self) -> Option<Self> {
        finite(self.recip())
    }
    fn root(&self) -> Option<Self> {
        finite(self.sqrt())
    }
    fn power(&self, exponent: &Self) -> Option<Self> {
        finite(self.pow(exponent))
    }
}
