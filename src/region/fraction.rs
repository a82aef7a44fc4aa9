//! The short exact numbers that plans are written in.

use std::str::FromStr;

use rug::Rational;
use serde::{Deserialize, Serialize};

use crate::interval::{Ball, Real};

/// Numerator and denominator stay below this, so that doubles hold them exactly.
const LIMIT: u64 = 1 << 53;

/// A rational number that is not negative, in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Fraction {
    numerator: u64,
    denominator: u64,
}

impl Default for Fraction {
    fn default() -> Self {
        Self::ONE
    }
}

impl Fraction {
    pub const ZERO: Self = Self::new(0, 1);
    pub const ONE: Self = Self::new(1, 1);

    /// For a denominator other than 0.
    pub const fn new(numerator: u32, denominator: u32) -> Self {
        let (mut divisor, mut rest) = (numerator, denominator);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self { numerator: (numerator / divisor) as u64, denominator: (denominator / divisor) as u64 }
    }

    pub fn exactly(value: &Rational) -> Option<Self> {
        let part = |part: &rug::Integer| part.to_u64().filter(|&part| part < LIMIT);
        Some(Self { numerator: part(value.numer())?, denominator: part(value.denom())? })
    }

    pub fn rational(self) -> Rational {
        Rational::from((self.numerator, self.denominator))
    }

    pub fn ball(self, bits: u32) -> Ball {
        Ball::from_rational(&self.rational(), bits)
    }

    pub fn approximate(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    pub fn interval<R: Real>(self) -> R {
        if self.denominator.is_power_of_two() {
            return R::point(self.approximate());
        }
        R::from_rational(&self.rational())
    }
}

impl TryFrom<String> for Fraction {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let value = Some(text).filter(|text| text.len() < 40).and_then(|text| Rational::from_str(&text).ok());
        value
            .as_ref()
            .and_then(Self::exactly)
            .ok_or("expected a fraction such as \"3/4\", not negative, with parts below 2^53")
    }
}
