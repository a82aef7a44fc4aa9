//! Decimal ends, rounded outward, and exact statements about them.

use std::f64::consts::LOG10_2;

use rug::float::Round;
use rug::ops::DivRounding;
use rug::{Complete, Float, Integer, Rational};

use super::certificate::Ends;
use super::rational;
use crate::formula::text::{place_point, scientific};

/// An interval gets this many digits past the first one that its width touches.
const DIGITS_OF_WIDTH: i64 = 4;
/// Each end moves out by the width over 2 to this power, so that a replay in other arithmetic fits.
const MARGIN_BITS: u32 = 18;

fn power_of_ten(exponent: u32) -> Integer {
    Integer::u_pow_u(10, exponent).complete()
}

/// A finite `value` as `mantissa * 10^exponent`, with this many digits. `None` for 0.
fn round(value: &Float, digits: usize, direction: Round) -> Option<(Integer, i64)> {
    // Away from a power of ten the leading place is plain, and one exact product is quicker than MPFR's text.
    let size = value.to_f64().abs().log10();
    let places = digits as f64 - 1.0 - size.floor();
    if (0.001..0.99).contains(&(size - size.floor())) && size > -300.0 && (0.0..400.0).contains(&places) {
        let scale = power_of_ten(places as u32);
        let scaled = Float::with_val(value.prec() + scale.significant_bits(), value * &scale);
        return Some((scaled.to_integer_round(direction)?.0, -places as i64));
    }
    let (negative, text, exponent) = value.to_sign_string_exp_round(10, Some(digits), direction);
    let exponent = i64::from(exponent?) - digits as i64;
    let mantissa: Integer = text.parse().expect("MPFR writes a regular number as digits");
    Some((if negative { -mantissa } else { mantissa }, exponent))
}

/// Writes `mantissa * 10^exponent`, with no zeros that are not in the mantissa.
fn write(mantissa: &Integer, exponent: i64) -> String {
    if *mantissa == 0 {
        return "0".to_owned();
    }
    let digits = mantissa.as_abs().to_string();
    let layout = if exponent > 0 { scientific } else { place_point };
    format!("{}{}", if *mantissa < 0 { "-" } else { "" }, layout(&digits, exponent + digits.len() as i64 - 1))
}

/// An upper bound on the non-negative `value`, with this many digits.
pub(super) fn bound(value: &Float, digits: usize) -> String {
    match value.to_sign_string_exp_round(10, Some(digits), Round::Up) {
        (_, text, Some(exponent)) => scientific(&text, i64::from(exponent) - 1),
        (_, zero_or_infinity, None) => zero_or_infinity,
    }
}

/// About how many digits lie between the size of the larger end and 2 to the `exponent`.
pub(super) fn digits_down_to(lower: &Float, upper: &Float, exponent: i64) -> i64 {
    let size = lower.get_exp().max(upper.get_exp()).map_or(exponent, i64::from);
    ((size - exponent) as f64 * LOG10_2).ceil() as i64
}

/// The interval from `lower` to `upper` times 10 to the `exponent`.
#[derive(Clone, Debug)]
pub(super) struct Decimals {
    lower: Integer,
    upper: Integer,
    exponent: i64,
}

impl Decimals {
    /// Encloses the finite ends with a small margin, in at most this many significant digits.
    pub fn around(lower: &Float, upper: &Float, most_digits: i64) -> Self {
        let width = Float::with_val_round(53, upper - lower, Round::Up).0;
        let useful = width.get_exp().map(|exponent| digits_down_to(lower, upper, exponent.into()));
        let digits = useful.map_or(most_digits, |useful| most_digits.min(useful.max(2) + DIGITS_OF_WIDTH));

        let margin = width >> MARGIN_BITS;
        let moved = |end: &Float, shift: &Float, direction| {
            let moved = Float::with_val_round(end.prec().max(53) + 64, end + shift, direction).0;
            round(if moved.is_finite() { &moved } else { end }, digits.max(2) as usize, direction)
        };
        let (lower, upper) = (moved(lower, &margin.as_neg(), Round::Down), moved(upper, &margin, Round::Up));

        let exponent = lower.iter().chain(&upper).map(|end| end.1).max().unwrap_or(0);
        let rescaled = |end: Option<(Integer, i64)>, divide: fn(Integer, Integer) -> Integer| {
            // A divisor above the mantissa gives the same quotient as any larger one.
            let shift = |own: i64| (exponent - own).min(digits.max(2) + 1) as u32;
            end.map_or(Integer::ZERO, |(mantissa, own)| {
                if own == exponent { mantissa } else { divide(mantissa, power_of_ten(shift(own))) }
            })
        };
        Self {
            lower: rescaled(lower, DivRounding::div_floor),
            upper: rescaled(upper, DivRounding::div_ceil),
            exponent,
        }
    }

    pub fn lower(&self) -> String {
        write(&self.lower, self.exponent)
    }

    pub fn upper(&self) -> String {
        write(&self.upper, self.exponent)
    }

    fn width(&self) -> Integer {
        (&self.upper - &self.lower).complete()
    }

    fn least_magnitude(&self) -> Integer {
        self.lower.clone().max(-self.upper.clone()).max(Integer::ZERO)
    }

    /// Whether the radius is at most 10^-digits times the least magnitude.
    pub fn has_digits(&self, digits: u32) -> bool {
        self.width() * power_of_ten(digits) <= self.least_magnitude() * 2
    }

    fn to_float(&self, mantissa: &Integer, exponent: i64, direction: Round) -> Float {
        let value =
            Float::parse(format!("{mantissa}e{}", self.exponent + exponent)).expect("it is a decimal");
        Float::with_val_round(53, value, direction).0
    }

    /// A lower bound on the least magnitude.
    pub fn least_size(&self) -> Float {
        self.to_float(&self.least_magnitude(), 0, Round::Down)
    }

    /// True only if the radius is at most 10^-digits times `size`.
    pub fn has_digits_of(&self, size: &Float, digits: u32) -> bool {
        self.to_float(&(self.width() * 5), i64::from(digits) - 1, Round::Up) <= *size
    }

    /// An upper bound on the radius over `size`, unless that is 0.
    pub fn radius_over(&self, size: &Float) -> Option<Float> {
        let radius = self.to_float(&(self.width() * 5), -1, Round::Up);
        (!size.is_zero()).then(|| Float::with_val_round(53, &radius / size, Round::Up).0)
    }

    /// Whether the radius is at most `tolerance`.
    pub fn is_within(&self, tolerance: &Rational) -> bool {
        // Beyond this power of ten, either way, the answer no longer changes.
        let decisive = rational::bits(tolerance) + u64::from(self.width().significant_bits()) + 1;
        let scale = Rational::from(power_of_ten(self.exponent.unsigned_abs().min(decisive) as u32));
        let unit = if self.exponent < 0 { scale.recip() } else { scale };
        unit * self.width() / 2 <= *tolerance
    }

    /// An upper bound on the radius, with two digits.
    pub fn radius(&self) -> String {
        let exact = self.width() * 5;
        match round(&Float::with_val_round(53, &exact, Round::Up).0, 2, Round::Up) {
            Some((mantissa, exponent)) => scientific(&mantissa.to_string(), exponent + self.exponent),
            None => "0".to_owned(),
        }
    }

    /// An upper bound on the radius over the least magnitude, unless the interval holds 0.
    pub fn relative_radius(&self) -> Option<Float> {
        let least = self.least_magnitude();
        (least != 0)
            .then(|| Float::with_val_round(53, Rational::from((self.width(), least * 2)), Round::Up).0)
    }

    /// The longest decimal to which every point rounds, and its number of digits.
    pub fn certain(&self) -> Option<(String, usize)> {
        let length = |value: &Integer| if *value == 0 { 0 } else { value.as_abs().to_string().len() };
        (length(&self.width()) as u32..length(&self.least_magnitude()) as u32).find_map(|dropped| {
            let nearest = |end: &Integer| end.clone().div_rem_round(power_of_ten(dropped)).0;
            let rounded = nearest(&self.lower);
            let text = || write(&rounded, self.exponent + i64::from(dropped));
            (rounded == nearest(&self.upper)).then(|| (text(), length(&rounded)))
        })
    }
}

impl From<&Decimals> for Ends {
    fn from(decimals: &Decimals) -> Self {
        Self { lower: decimals.lower(), upper: decimals.upper() }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::formula::syntax::Formula;

    fn exact(text: &str) -> Rational {
        rational::value_of(&text.parse::<Formula>().unwrap()).unwrap()
    }

    fn around(lower: &str, upper: &str, digits: i64) -> Decimals {
        let float = |text| Float::with_val(100, Float::parse(text).unwrap());
        Decimals::around(&float(lower), &float(upper), digits)
    }

    #[test]
    fn certain_digits_survive_a_run_of_nines() {
        assert_eq!(around("0.9999998", "1.0000001", 16).certain(), Some(("1.000000".to_owned(), 7)));
        assert_eq!(around("-1234", "-1190", 16).certain(), Some(("-1.2e3".to_owned(), 2)));
        assert_eq!(around("-1", "2", 16).certain(), None);
        assert_eq!(around("0.71", "0.79", 16).certain(), None);
    }

    #[test]
    fn zero_is_exact() {
        let zero = around("0", "0", 16);
        assert_eq!([zero.lower(), zero.upper(), zero.radius()], ["0", "0", "0"]);
        assert!(zero.has_digits(100));
    }

    #[test]
    fn ends_at_the_edge_of_the_exponent_range_stay_short() {
        let tiny = around("-1e-300000000", "1e-200000000", 16);
        assert_eq!([tiny.lower(), tiny.upper()], ["-1e-200000005", "1.00001e-200000000"]);
        assert!(tiny.is_within(&exact("1e-20000")));
        assert!(!around("1e300000000", "2e300000000", 16).is_within(&exact("1e20000")));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 3000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn statements_hold_for_the_printed_ends(
            mid in -1000i64..1000, scale in -200i32..200, narrow in -10i32..80, digits in 0u32..25, tol in -70i32..70,
        ) {
            let mid = (Float::with_val(120, mid) / 7u32) << scale;
            let radius = Float::with_val(120, 1) << (scale - narrow);
            let (lower, upper) = (mid.clone() - &radius, mid + &radius);
            let decimals = Decimals::around(&lower, &upper, i64::from(digits) + 4);
            let (low, high) = (exact(&decimals.lower()), exact(&decimals.upper()));
            let margin = radius / 1_000_000u32;
            prop_assert!(low <= lower - &margin && high >= upper + &margin);

            let printed = Rational::from(&high - &low) / 2;
            let least = low.max(-high).max(Rational::new());
            let tolerance = exact(&format!("3e{tol}"));
            prop_assert!(exact(&decimals.radius()) >= printed);
            prop_assert_eq!(decimals.is_within(&tolerance), printed <= tolerance);
            prop_assert_eq!(decimals.has_digits(digits), printed <= least / power_of_ten(digits));
        }
    }
}
