//! Conversions for fixed-point numbers: integers that count units of a power of two.

use rug::{Float, Integer};

use crate::interval::{Ball, Mag};

/// The number of binary digits of `value`.
pub(super) fn bit_length(value: usize) -> u32 {
    usize::BITS - value.leading_zeros()
}

/// An upper bound on `|value|`.
pub(super) fn magnitude(value: &Integer) -> Mag {
    if value.is_zero() {
        return Mag::ZERO;
    }
    // GMP truncates the mantissa.
    let (mantissa, exponent) = value.to_f64_exp();
    Mag::from_f64(mantissa.abs().next_up()).mul_pow2(exponent.into())
}

/// Encloses `value · 2^unit ± radius`.
pub(super) fn to_ball(value: &Integer, unit: i32, radius: Mag, bits: u32) -> Ball {
    let (mut mid, rounding) = Float::with_val_round(bits, value, rug::float::Round::Nearest);
    mid <<= unit;
    // Callers stay far inside MPFR's exponent range, where the shift is exact.
    if !value.is_zero() && mid.get_exp().is_none_or(|exponent| exponent <= rug::float::exp_min()) {
        return Ball::invalid();
    }
    let lost = if rounding.is_eq() { Mag::ZERO } else { Mag::from_float(&mid).mul_pow2(-i64::from(bits)) };
    Ball::new(mid, radius + lost)
}
