//! Taylor remainders, which stand in for differences that would cancel.

use rug::{Integer, Rational};

use super::declaration::{Declaration, Facts, Naming};
use super::evaluate::Evaluate;
use super::registry::Func;
use super::term::Term;
use crate::formula::value::Value;
use crate::interval::{Ball, Complex, Mag, Real};

/// An entire function's series serves up to this modulus.
const ENTIRE_REACH: f64 = 4.0;

/// A function f(z) = Σ a_j z^j; `Log` is log(1 + z).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    Exp,
    Sin,
    Cos,
    Log,
    Atan,
}

impl Family {
    pub fn func(self) -> Func {
        match self {
            Self::Exp => Func::Exp,
            Self::Sin => Func::Sin,
            Self::Cos => Func::Cos,
            Self::Log => Func::Log,
            Self::Atan => Func::Atan,
        }
    }

    /// The terms of the series from z^order on.
    pub fn tail(self, order: u32, z: Term) -> Term {
        z.pow(order) * z.call(Func::Remainder(Remainder { family: self, order }))
    }

    /// Whether |a_j| is 1/j! rather than 1/j, where it is not 0.
    pub fn is_entire(self) -> bool {
        matches!(self, Self::Exp | Self::Sin | Self::Cos)
    }

    fn sign(self, degree: u32) -> i32 {
        let signs = match self {
            Self::Exp => [1, 1, 1, 1],
            Self::Sin | Self::Atan => [0, 1, 0, -1],
            Self::Cos => [1, 0, -1, 0],
            Self::Log if degree == 0 => [0; 4],
            Self::Log => [-1, 1, -1, 1],
        };
        signs[degree as usize % 4]
    }
}

/// The function Σ_(j ≥ order) a_j z^(j - order), for an order of at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Remainder {
    pub family: Family,
    pub order: u32,
}

impl Declaration for Remainder {
    fn facts(self) -> &'static Facts {
        const TOTAL: Facts = Facts { naming: Naming::Hidden, cost: 70.0, ..Facts::KEPT };
        if self.family == Family::Log {
            &Facts { is_partial: true, cuts: &[[-1.0, 0.0]], ..TOTAL }
        } else {
            &TOTAL
        }
    }

    fn ball(self, arguments: &[Ball]) -> Option<Ball> {
        self.enclose(arguments.first()?).filter(Ball::is_finite)
    }

    fn real<R: Real>(self, arguments: &[R]) -> Option<R> {
        self.enclose(arguments.first()?)
    }

    fn complex<R: Real>(self, arguments: &[Complex<R>]) -> Option<Complex<R>> {
        self.enclose(arguments.first()?)
    }
}

impl Remainder {
    /// One for each family.
    pub fn all() -> impl Iterator<Item = Self> {
        use Family::*;
        [Exp, Sin, Cos, Log, Atan].into_iter().map(|family| Self { family, order: 2 })
    }

    /// The function less its first terms, over z^order.
    pub fn definition(self, z: Term) -> Term {
        let value = if self.family == Family::Log { 1 + z } else { z }.call(self.family.func());
        let term = |order| z.pow(order) * z.number(Self { order, ..self }.coefficient(0));
        (0..self.order).fold(value, |rest, order| rest - term(order)) * z.pow(-i64::from(self.order))
    }

    /// The coefficient of z^degree.
    pub fn coefficient(self, degree: u32) -> Rational {
        Rational::from((self.family.sign(self.order + degree), self.divisor(degree)))
    }

    fn divisor(self, degree: u32) -> Integer {
        let index = self.order + degree;
        if self.family.is_entire() { Integer::factorial(index).into() } else { index.max(1).into() }
    }

    /// A bound c such that the terms from z^degree on sum to at most c·|z|^degree, for |z| ≤ 1/2.
    pub fn tail_factor(self, degree: u32) -> Rational {
        Rational::from((2, self.divisor(degree)))
    }

    /// Encloses the remainder. Fails where that does not show it analytic.
    pub fn enclose<V: Evaluate>(self, z: &V) -> Option<V> {
        let size = z.size();
        let reach = if self.family.is_entire() { ENTIRE_REACH } else { 0.5 };
        if size <= Mag::from_f64(reach) { self.by_series(z, size) } else { self.by_definition(z) }
    }

    fn by_series<V: Value>(self, z: &V, size: Mag) -> Option<V> {
        let entire = self.family.is_entire();
        // From the first term left out on, each term's bound is at most half the one before.
        let least = if entire { (2.0 * size.to_f64()).ceil() as u32 } else { 0 };
        let last = self.order + self.terms_for(size.log2(), z.series_bits()).max(least);
        let mut sum = z.integer(0).widened(Mag::from_f64(2.0));
        for index in (self.order..last).rev() {
            let sign = z.integer(self.family.sign(index));
            sum = if entire {
                sign.plus(&z.times(&sum).over(index + 1))
            } else {
                sign.over(index).plus(&z.times(&sum))
            };
        }
        Some(if entire { (2..=self.order).fold(sum, |sum, divisor| sum.over(divisor)) } else { sum })
    }

    fn by_definition<V: Evaluate>(self, z: &V) -> Option<V> {
        let inverse = z.inverse()?;
        let argument = if self.family == Family::Log { z.plus(&z.integer(1)) } else { z.clone() };
        let step = |rest: V, order| {
            rest.minus(&z.rational(&Self { order, ..self }.coefficient(0).into())).times(&inverse)
        };
        Some((0..self.order).fold(argument.call(self.family.func())?, step))
    }
}
