//! Upper bounds of low precision and almost unlimited range.

use std::ops::{Add, Mul};

use rug::Float;
use rug::float::{MiniFloat, Round};

/// The number `mantissa · 2^exponent` with a mantissa in [1, 2), or zero, or infinity.
///
/// Operations round up unless their name says otherwise. Infinity absorbs everything, zero too,
/// so that a failure is never lost.
// The exponent comes first, which makes the derived order the numerical one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Mag {
    exponent: i64,
    mantissa: f64,
}

/// Exponents saturate here, so a sum or difference of two cannot overflow.
const LIMIT: i64 = 1 << 60;
const FRACTION: u64 = (1 << 52) - 1;

/// `2^exponent`, for an exponent in -1022..=1023.
#[inline(always)]
pub(super) const fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The successor of a positive finite number if `inexact`, else the number.
#[inline(always)]
fn raised_if(inexact: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() + u64::from(inexact))
}

impl Mag {
    pub const ZERO: Self = Self { exponent: -2 * LIMIT, mantissa: 0.0 };
    pub const ONE: Self = Self { exponent: 0, mantissa: 1.0 };
    pub const INFINITY: Self = Self { exponent: 2 * LIMIT, mantissa: f64::INFINITY };

    /// `value · 2^shift` for a positive normal `value` and `|shift| ≤ 4·LIMIT`.
    #[inline]
    fn scaled(value: f64, shift: i64) -> Self {
        let bits = value.to_bits();
        let exponent = shift + (bits >> 52) as i64 - 1023;
        if exponent > LIMIT {
            Self::INFINITY
        } else if exponent < -LIMIT {
            Self { exponent: -LIMIT, mantissa: 1.0 }
        } else {
            Self { exponent, mantissa: f64::from_bits(bits & FRACTION | 1f64.to_bits()) }
        }
    }

    /// `|value|`, exactly; infinite for a NaN.
    #[inline]
    pub fn from_f64(value: f64) -> Self {
        if value.is_normal() {
            Self::scaled(value.abs(), 0)
        } else if value == 0.0 {
            Self::ZERO
        } else if value.is_finite() {
            Self::scaled(value.abs() * two_to(64), -64)
        } else {
            Self::INFINITY
        }
    }

    #[inline]
    pub fn pow2(exponent: i64) -> Self {
        Self::ONE.mul_pow2(exponent)
    }

    /// `|value|`; infinite for a NaN.
    pub fn from_float(value: &Float) -> Self {
        Self::leading_bits(value, true)
    }

    /// `|value|`, rounded down, for a finite value.
    pub(super) fn from_float_down(value: &Float) -> Self {
        Self::leading_bits(value, false)
    }

    #[inline]
    fn leading_bits(value: &Float, round_up: bool) -> Self {
        let (Some(significand), Some(exponent)) = (value.get_significand(), value.get_exp()) else {
            return if value.is_zero() { Self::ZERO } else { Self::INFINITY };
        };
        let Some((&top, rest)): Option<(&u64, _)> = significand.as_limbs().split_last() else {
            return Self::INFINITY;
        };
        let raise = round_up && (top & 0x7ff != 0 || rest.iter().any(|&limb| limb != 0));
        Self::scaled(((top >> 11) + u64::from(raise)) as f64, i64::from(exponent) - 53)
    }

    /// The mantissa and the exponent.
    #[inline]
    pub(super) fn parts(self) -> (f64, i64) {
        (self.mantissa, self.exponent)
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.exponent <= LIMIT
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.exponent < -LIMIT
    }

    #[inline]
    fn is_regular(self) -> bool {
        self.is_finite() && !self.is_zero()
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline]
    pub fn mul_pow2(self, shift: i64) -> Self {
        if !self.is_regular() {
            return self;
        }
        Self::scaled(self.mantissa, self.exponent + shift.clamp(-3 * LIMIT, 3 * LIMIT))
    }

    pub fn powi(self, power: u64) -> Self {
        (0..u64::BITS - power.leading_zeros()).rev().fold(Self::ONE, |result, bit| {
            if power >> bit & 1 == 1 { result * result * self } else { result * result }
        })
    }

    /// `self / divisor`, where the divisor is exact or a *lower* bound.
    pub(super) fn over(self, divisor: Self) -> Self {
        if !divisor.is_regular() {
            Self::INFINITY
        } else if !self.is_regular() {
            self
        } else {
            Self::scaled((self.mantissa / divisor.mantissa).next_up(), self.exponent - divisor.exponent)
        }
    }

    pub fn to_f64(self) -> f64 {
        match self.exponent {
            _ if self.is_zero() => 0.0,
            1024.. => f64::INFINITY,
            -1022.. => self.mantissa * two_to(self.exponent),
            -1074.. => f64::from_bits((self.mantissa * two_to(self.exponent + 1074)).ceil() as u64),
            _ => f64::from_bits(1),
        }
    }

    /// Exact within MPFR's exponent range, else rounded up.
    pub fn to_float(self) -> Float {
        let mantissa = Float::with_val(53, self.mantissa);
        let shift = self.exponent.clamp(i64::from(i32::MIN / 4 * 3), i64::from(i32::MAX / 4 * 3)) as i32;
        Float::with_val_round(53, &mantissa << shift, Round::Up).0
    }

    /// Lends [`Self::to_float`] to `read`, without an allocation if it is a normal double.
    pub fn with_float<T>(self, read: impl FnOnce(&Float) -> T) -> T {
        if self.exponent.abs() < 1000 {
            read(&MiniFloat::from(self.to_f64()).borrow())
        } else {
            read(&self.to_float())
        }
    }

    /// An estimate, for heuristics only.
    pub fn log2(self) -> f64 {
        self.mantissa.log2() + self.exponent as f64
    }
}

impl Add for Mag {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        if small.is_zero() || !large.is_finite() {
            return large;
        }
        let addend = small.mantissa * two_to((small.exponent - large.exponent).max(-100));
        let sum = large.mantissa + addend;
        // The subtraction is exact (Fast2Sum), so it shows whether the sum was rounded down.
        Self::scaled(raised_if(sum - large.mantissa < addend, sum), large.exponent)
    }
}

impl Mul for Mag {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if !self.is_regular() || !other.is_regular() {
            return if self.is_finite() && other.is_finite() { Self::ZERO } else { Self::INFINITY };
        }
        let product = self.mantissa * other.mantissa;
        let rounded_down = self.mantissa.mul_add(other.mantissa, -product) > 0.0;
        Self::scaled(raised_if(rounded_down, product), self.exponent + other.exponent)
    }
}
