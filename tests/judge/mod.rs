//! Calls the library, and judges its answers in exact arithmetic.
#![allow(dead_code, reason = "each test file uses a part")]

use rug::ops::Pow;
use rug::{Float, Rational};
use sincert::{Arithmetic, Enclosure, Error, Formula, Integral, Options, Proved, RefusalKind};

use crate::common::exact;

/// The precision of values that a test computes for itself.
pub const BITS: u32 = 600;

pub const ARITHMETICS: &[Arithmetic] = &[
    Arithmetic::Auto,
    Arithmetic::Simd,
    Arithmetic::Mpfr,
    #[cfg(has_inari)]
    Arithmetic::Inari,
];

pub fn real(value: impl Into<Rational>) -> Float {
    Float::with_val(BITS, value.into())
}

pub fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

/// Reads an integrand and its ranges, with spaces between them.
pub fn integral(line: &str) -> Integral {
    let mut words = line.split_whitespace();
    Integral::parse(words.next().unwrap(), words).unwrap()
}

pub fn options(digits: u32) -> Options {
    Options::new().digits(digits).threads(1)
}

/// The printed ends.
pub fn ends(enclosure: &Enclosure) -> [Rational; 2] {
    [enclosure.lower(), enclosure.upper()].map(|end| exact(&end))
}

/// The true value of an integral, to within `error`.
#[derive(Debug)]
pub struct Known {
    value: Rational,
    error: Rational,
}

impl Known {
    /// A decimal that is good to one unit in its last place, or `0`.
    pub fn decimal(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        let unit = Rational::from(10).pow(exponent.parse::<i32>().unwrap() - places);
        Self { value: exact(text), error: if text == "0" { Rational::new() } else { unit } }
    }

    /// The result of a short computation with [`BITS`] bits.
    pub fn computed(value: Float) -> Self {
        let value = value.to_rational().expect("the reference is finite");
        Self { error: (value.clone().abs() + 1) >> (BITS / 2), value }
    }

    pub fn is_in(&self, enclosure: &Enclosure) -> bool {
        let (lower, upper) = enclosure.ends();
        let [printed_lower, printed_upper] = ends(enclosure);
        assert!(*lower >= printed_lower && *upper <= printed_upper, "rounded inward: {enclosure}");
        *lower <= self.value.clone() + &self.error && *upper >= self.value.clone() - &self.error
    }

    /// Whether the enclosure holds the value, and both claims and has this accuracy.
    pub fn is_met_by(&self, enclosure: &Enclosure, digits: u32, abs_tol: Rational) -> bool {
        let [lower, upper] = ends(enclosure);
        let relative = (self.value.clone().abs() + &self.error) / Rational::from(10).pow(digits);
        self.is_in(enclosure)
            && enclosure.goal_met() == Some(true)
            && (upper - lower) / 2 <= relative.max(abs_tol)
    }
}

/// For an integral that exists: an enclosure, or a refusal that claims nothing.
#[track_caller]
pub fn attempt(line: &str, options: &Options) -> Option<Proved> {
    match integral(line).prove(options) {
        Ok(proved) => Some(proved),
        Err(Error::Refused(refusal)) if refusal.kind() == RefusalKind::Unproved => None,
        Err(error) => panic!("{line} exists, yet with {options:?} it is {error}"),
    }
}

/// Asserts that no false claim is made, and tells whether the goal was met.
#[track_caller]
pub fn is_enclosed(line: &str, options: &Options, value: &Known) -> bool {
    attempt(line, options).is_some_and(|proved| {
        assert!(value.is_in(&proved), "{line} is {}, yet with {options:?}: {proved}", real(&value.value));
        proved.goal_met() == Some(true)
    })
}

#[track_caller]
pub fn assert_enclosed(line: &str, options: &Options, value: Float) {
    assert!(is_enclosed(line, options, &Known::computed(value)), "{line} falls short with {options:?}");
}

#[track_caller]
pub fn assert_refused(line: &str, options: &Options) -> RefusalKind {
    match integral(line).prove(options) {
        Err(Error::Refused(refusal)) => refusal.kind(),
        Err(error) => panic!("{line}: {error}"),
        Ok(proved) => panic!("{line} is not refused with {options:?}: {proved}"),
    }
}
