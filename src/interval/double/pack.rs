//! Operators on registers, so that kernels read like scalar code.

use std::ops::{Add, BitAnd, BitXor, Div, Mul, Neg, Shl, Shr, Sub};

use super::register::Register;

/// The unit roundoff: a rounded result `y` that does not underflow is within `UNIT·|y|` of the truth.
pub(super) const UNIT: f64 = f64::EPSILON / 2.0;

/// 2 to the power of a normal exponent.
pub(super) const fn pow2(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// A register. An `f64` operand stands for that value in every lane.
#[derive(Clone, Copy)]
pub(super) struct Pack<R>(pub R);

impl<R: Register> From<f64> for Pack<R> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self(R::splat(value))
    }
}

/// Like `Into<Pack<R>>`, but sure to be inlined into code for a wider instruction set.
pub(super) trait Operand<R>: Copy {
    fn register(self) -> R;
}

impl<R: Register> Operand<R> for Pack<R> {
    #[inline(always)]
    fn register(self) -> R {
        self.0
    }
}

impl<R: Register> Operand<R> for f64 {
    #[inline(always)]
    fn register(self) -> R {
        R::splat(self)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $operation:ident),*) => {$(
        impl<R: Register, T: Operand<R>> $operator<T> for Pack<R> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(self.0.$operation(other.register()))
            }
        }
    )*};
}

operators!(Add add add, Sub sub sub, Mul mul mul, Div div div, BitAnd bitand and, BitXor bitxor xor);

impl<R: Register> Neg for Pack<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self ^ -0.0
    }
}

impl<R: Register> Shl<i32> for Pack<R> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, count: i32) -> Self {
        Self(self.0.shift_left(count))
    }
}

impl<R: Register> Shr<i32> for Pack<R> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, count: i32) -> Self {
        Self(self.0.shift_right(count))
    }
}

impl<R: Register> Pack<R> {
    #[inline(always)]
    pub fn abs(self) -> Self {
        self & f64::from_bits(u64::MAX >> 1)
    }

    /// The sign bit alone.
    #[inline(always)]
    pub fn sign(self) -> Self {
        self & -0.0
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    /// `self·factor + addend`, rounded once.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Operand<R>, addend: impl Operand<R>) -> Self {
        Self(self.0.mul_add(factor.register(), addend.register()))
    }

    /// `other` if either is NaN.
    #[inline(always)]
    pub fn min(self, other: impl Operand<R>) -> Self {
        Self(self.0.min(other.register()))
    }

    /// `other` if either is NaN.
    #[inline(always)]
    pub fn max(self, other: impl Operand<R>) -> Self {
        Self(self.0.max(other.register()))
    }

    /// `then` where `self < limit`, and `otherwise` elsewhere, NaN included.
    #[inline(always)]
    pub fn if_below(self, limit: impl Operand<R>, then: impl Operand<R>, otherwise: impl Operand<R>) -> Self {
        Self(self.0.if_below(limit.register(), then.register(), otherwise.register()))
    }

    /// `then` where `self > limit`, and `otherwise` elsewhere, NaN included.
    #[inline(always)]
    pub fn if_above(self, limit: impl Operand<R>, then: impl Operand<R>, otherwise: impl Operand<R>) -> Self {
        Self(limit.register()).if_below(self, then, otherwise)
    }

    #[inline(always)]
    pub fn any_above(self, limit: f64) -> bool {
        R::splat(limit).any_below(self.0)
    }

    /// Adds `bits` to the bit pattern.
    #[inline(always)]
    pub fn add_bits(self, bits: u64) -> Self {
        Self(self.0.add_bits(R::splat(f64::from_bits(bits))))
    }

    /// Given a rounded result that is exact or not below the normal range, bounds the true one above.
    #[inline(always)]
    pub fn rounded_up(self) -> Self {
        // A result that overflowed to -∞ is truly below -MAX.
        let finite_below = self.max(f64::MIN);
        finite_below + finite_below.abs() * f64::EPSILON
    }
}
