//! Rational numbers for the algebra. Nearly all are small, and those need no allocation.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use rug::Rational;
use rug::rational::MiniRational;

/// In lowest terms, and small whenever it fits, so that equal numbers are equal as data.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Exact(Form);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// The denominator is positive.
    Small(i32, i32),
    Large(Rc<Rational>),
}

impl Exact {
    pub const ZERO: &Self = &Self(Form::Small(0, 1));
    pub const HALF: &Self = &Self(Form::Small(1, 2));
    pub const ONE: &Self = &Self(Form::Small(1, 1));
    pub const NEG_ONE: &Self = &Self(Form::Small(-1, 1));

    /// For a denominator other than 0.
    #[inline]
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        match i32::try_from(numerator) {
            Ok(whole) if denominator == 1 => whole.into(),
            _ => Self::reduced(numerator, denominator),
        }
    }

    fn reduced(numerator: i64, denominator: i64) -> Self {
        let (mut divisor, mut rest) = (numerator.unsigned_abs(), denominator.unsigned_abs());
        while rest > 1 {
            (divisor, rest) = (rest, divisor % rest);
        }
        let divisor = if rest == 1 { 1 } else { i64::try_from(divisor).unwrap_or(1) };
        match (i32::try_from(numerator / divisor), i32::try_from(denominator / divisor)) {
            (Ok(numerator), Ok(denominator @ 1..)) => Self(Form::Small(numerator, denominator)),
            _ => Rational::from((numerator, denominator)).into(),
        }
    }

    /// Numerator and denominator, if both are small.
    pub fn parts(&self) -> Option<(i32, i32)> {
        match self.0 {
            Form::Small(numerator, denominator) => Some((numerator, denominator)),
            Form::Large(_) => None,
        }
    }

    fn wide_parts(&self) -> Option<(i64, i64)> {
        self.parts().map(|(numerator, denominator)| (numerator.into(), denominator.into()))
    }

    /// Lends the number to `read` as a [`Rational`].
    pub fn with<T>(&self, read: impl FnOnce(&Rational) -> T) -> T {
        match &self.0 {
            &Form::Small(numerator, 1) => read(&MiniRational::from(numerator).borrow()),
            &Form::Small(numerator, denominator) => {
                read(&MiniRational::from((numerator, denominator)).borrow())
            }
            Form::Large(value) => read(value),
        }
    }

    pub fn to_rational(&self) -> Rational {
        self.with(Rational::clone)
    }

    pub fn sign(&self) -> i32 {
        self.parts().map_or_else(|| self.with(Rational::cmp0) as i32, |parts| parts.0.signum())
    }

    pub fn is_zero(&self) -> bool {
        self == Self::ZERO
    }

    pub fn is_one(&self) -> bool {
        self == Self::ONE
    }

    pub fn is_negative(&self) -> bool {
        self.sign() < 0
    }

    pub fn is_integer(&self) -> bool {
        self.parts().map_or_else(|| self.with(Rational::is_integer), |parts| parts.1 == 1)
    }

    /// Whether it is an odd integer.
    pub fn is_odd(&self) -> bool {
        self.to_i32().map_or_else(
            || self.is_integer() && self.with(|value| value.numer().is_odd()),
            |whole| whole % 2 != 0,
        )
    }

    pub fn to_i32(&self) -> Option<i32> {
        self.parts().filter(|parts| parts.1 == 1).map(|parts| parts.0)
    }

    /// The number itself, if it is small and its denominator a power of two.
    pub fn to_f64(&self) -> Option<f64> {
        let (numerator, denominator) = self.parts().filter(|parts| parts.1.count_ones() == 1)?;
        Some(f64::from(numerator) / f64::from(denominator))
    }

    /// The length of the longer of numerator and denominator.
    #[inline]
    pub fn bits(&self) -> u32 {
        match &self.0 {
            Form::Small(numerator, denominator) => {
                (numerator.unsigned_abs() | denominator.unsigned_abs()).ilog2() + 1
            }
            Form::Large(value) => value.numer().significant_bits().max(value.denom().significant_bits()),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// For a number other than 0.
    pub fn recip(&self) -> Self {
        match self.wide_parts() {
            Some((numerator, denominator)) => Self::ratio(denominator * numerator.signum(), numerator.abs()),
            None => self.to_rational().recip().into(),
        }
    }

    pub fn floor(&self) -> Self {
        match self.parts() {
            Some((numerator, denominator)) => numerator.div_euclid(denominator).into(),
            None => self.to_rational().floor().into(),
        }
    }
}

impl From<Rational> for Exact {
    fn from(value: Rational) -> Self {
        let small = value.numer().to_i32().zip(value.denom().to_i32());
        Self(small.map_or_else(
            || Form::Large(Rc::new(value)),
            |(numerator, denominator)| Form::Small(numerator, denominator),
        ))
    }
}

impl From<i32> for Exact {
    fn from(value: i32) -> Self {
        Self(Form::Small(value, 1))
    }
}

impl From<u32> for Exact {
    fn from(value: u32) -> Self {
        i64::from(value).into()
    }
}

impl From<i64> for Exact {
    fn from(value: i64) -> Self {
        Self::ratio(value, 1)
    }
}

impl Add for &Exact {
    type Output = Exact;

    fn add(self, other: Self) -> Exact {
        match self.wide_parts().zip(other.wide_parts()) {
            // Each product is below 2^62 in size, so the sum fits.
            Some(((a, b), (c, d))) => Exact::ratio(a * d + c * b, b * d),
            None => other.with(|other| self.to_rational() + other).into(),
        }
    }
}

impl Mul for &Exact {
    type Output = Exact;

    fn mul(self, other: Self) -> Exact {
        match self.wide_parts().zip(other.wide_parts()) {
            Some(((a, b), (c, d))) => Exact::ratio(a * c, b * d),
            None => other.with(|other| self.to_rational() * other).into(),
        }
    }
}

impl Neg for &Exact {
    type Output = Exact;

    fn neg(self) -> Exact {
        self * Exact::NEG_ONE
    }
}

impl Sub for &Exact {
    type Output = Exact;

    fn sub(self, other: Self) -> Exact {
        self + &-other
    }
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.wide_parts().zip(other.wide_parts()) {
            Some(((a, b), (c, d))) => (a * d).cmp(&(c * b)),
            None => self.with(|own| other.with(|other| own.cmp(other))),
        }
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_rug_on_both_sides_of_the_small_range() {
        let edge = 1i64 << 31;
        let sizes = [1, 2, 3, 6, 65_536, edge - 1, edge, edge + 1, 3 * edge, edge * edge];
        let numerators = sizes.into_iter().flat_map(|size| [size, -size]).chain([0]);
        let pairs: Vec<(i64, i64)> =
            numerators.flat_map(|n| sizes.into_iter().chain([-2]).map(move |d| (n, d))).collect();
        let same = |ours: Exact, theirs: Rational| {
            assert_eq!(ours.to_rational(), theirs);
            assert_eq!(ours, Exact::from(theirs), "one number has two forms");
        };
        for &(n, d) in &pairs {
            let (a, p) = (Exact::ratio(n, d), Rational::from((n, d)));
            same(a.floor(), p.clone().floor());
            same(a.abs(), p.clone().abs());
            assert_eq!((a.sign(), a.is_integer()), (p.cmp0() as i32, p.is_integer()));
            if n != 0 {
                same(a.recip(), p.clone().recip());
            }
            for &(n, d) in &pairs {
                let (b, q) = (Exact::ratio(n, d), Rational::from((n, d)));
                same(&a + &b, p.clone() + &q);
                same(&a - &b, p.clone() - &q);
                same(&a * &b, p.clone() * &q);
                assert_eq!(a.cmp(&b), p.cmp(&q));
            }
        }
    }
}
