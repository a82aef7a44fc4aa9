//! Decimal literals, read and written exactly.

use rug::{Complete, Integer, Rational};

/// A literal other than 0 lies between 10 to the minus and the plus of this power.
pub(super) const MAX_EXPONENT: i64 = 20_000;

/// The integer with these decimal `digits`, times 10 to the `exponent`. `None` past the size limit.
pub(super) fn read(digits: &str, exponent: i64) -> Option<Rational> {
    let digits = digits.trim_start_matches('0');
    if digits.is_empty() {
        return Some(Rational::new());
    }
    let leading = exponent.saturating_add(digits.len() as i64 - 1);
    if !(-MAX_EXPONENT..=MAX_EXPONENT).contains(&leading) {
        return None;
    }
    let mantissa = digits.parse::<u64>().map(Integer::from).or_else(|_| digits.parse()).ok()?;
    if exponent == 0 {
        return Some(mantissa.into());
    }
    let scale = Integer::u_pow_u(10, exponent.unsigned_abs() as u32).complete();
    Some(if exponent > 0 { (mantissa * scale).into() } else { (mantissa, scale).into() })
}

/// The magnitude of `value` as a literal, if its decimal expansion ends.
pub(super) fn write(value: &Rational) -> Option<String> {
    let (odd, twos) = value.denom().clone().remove_factor(&Integer::from(2));
    let (rest, fives) = odd.remove_factor(&Integer::from(5));
    if rest != 1 {
        return None;
    }
    let places = twos.max(fives);
    let scaled = Integer::u_pow_u(10, places).complete() / value.denom() * value.numer();
    let digits = scaled.abs().to_string();
    let leading = digits.len() as i64 - 1 - i64::from(places);
    Some(if *value == 0 { digits } else { place_point(digits.trim_end_matches('0'), leading) })
}

/// Writes `digits` so that the first stands for a multiple of 10 to the `leading`.
pub(crate) fn place_point(digits: &str, leading: i64) -> String {
    let whole = (leading + 1) as usize;
    match leading {
        -4..0 => format!("0.{}{digits}", "0".repeat((-leading - 1) as usize)),
        0..16 if digits.len() <= whole => format!("{digits:0<whole$}"),
        0..16 => format!("{}.{}", &digits[..whole], &digits[whole..]),
        _ => scientific(digits, leading),
    }
}

pub(crate) fn scientific(digits: &str, leading: i64) -> String {
    let (first, rest) = digits.split_at(1);
    format!("{first}{}{rest}e{leading}", if rest.is_empty() { "" } else { "." })
}
