//! Decimal literals, read exactly.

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
