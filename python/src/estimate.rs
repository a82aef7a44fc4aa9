//! A float and a bound on its error, from decimal ends of ordinary size.
//!
//! It rounds in integers, so the host's floating-point state has no effect. The Python side takes all other
//! ends, and would give the same floats for these.

/// 5 to this power leaves a quotient of at least 55 bits.
const MOST_PLACES: u32 = 31;
const MOST_DIGITS: usize = 36;

/// A positive decimal as a whole number, and the power of ten to divide it by.
fn decimal(text: &str) -> Option<(u128, u32)> {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let places = u32::try_from(fraction.len() as i64 - exponent.parse::<i64>().ok()?).ok()?;
    if places >= MOST_PLACES || whole.len() + fraction.len() > MOST_DIGITS {
        return None;
    }
    let mut digits = whole.chars().chain(fraction.chars());
    let mantissa = digits.try_fold(0, |sum, digit| Some(10 * sum + u128::from(digit.to_digit(10)?)))?;
    (mantissa > 0).then_some((mantissa, places))
}

/// The floats below, nearest to and above a positive `mantissa / 10^places`.
fn floats(mantissa: u128, places: u32) -> [f64; 3] {
    let (shift, divisor) = (mantissa.leading_zeros(), 5u128.pow(places));
    let scaled = mantissa << shift;
    let quotient = scaled / divisor;
    let dropped = 128 - quotient.leading_zeros() - f64::MANTISSA_DIGITS;
    let (kept, half) = ((quotient >> dropped) as u64, 1 << (dropped - 1));
    // A remainder goes into the last bit, which lies below `half`.
    let rest = quotient & (2 * half - 1) | u128::from(quotient * divisor != scaled);
    // The leading bit of `kept` adds 1 to the exponent.
    let below = (u64::from(1074 + dropped - shift - places) << 52) + kept;
    [false, rest > half || (rest == half && kept % 2 == 1), rest > 0]
        .map(|up| f64::from_bits(below + u64::from(up)))
}

/// The float nearest to the midpoint, and its distance from the further end, with that end rounded outward.
pub fn value_and_error(lower: &str, upper: &str) -> Option<(f64, f64)> {
    if let Some((far, near)) = lower.strip_prefix('-').zip(upper.strip_prefix('-')) {
        return value_and_error(near, far).map(|(value, error)| (-value, error));
    }
    let ((lower, places), (upper, same)) = (decimal(lower)?, decimal(upper)?);
    if places != same || upper > lower + lower / 2 {
        return None;
    }
    let value = floats(5 * (lower + upper), places + 1)[1];
    // Floats within a factor of 2 have an exact difference.
    Some((value, (floats(upper, places)[2] - value).max(value - floats(lower, places)[0]).abs()))
}
