//! What the columns ask of the enclosures in a register.

use crate::interval::double::{pack::Pack, register::Register};

/// One enclosure in each lane, as `N` doubles: those whose sum is its midpoint, and then its radius.
///
/// A lane is invalid if its radius is infinite or NaN, which every operation passes on. The midpoint of a valid
/// lane is finite. Every method must be inlined in an optimised build, to be compiled for the wider instruction sets.
pub(super) trait Enclosures<R: Register, const N: usize>: Copy {
    /// A sum of products, whose error does not grow with the number of terms.
    type Sum: Copy;

    fn from_parts(parts: [Pack<R>; N]) -> Self;
    fn parts(self) -> [Pack<R>; N];

    fn neg(self) -> Self;
    fn abs(self) -> Self;
    fn add(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    fn exp(self) -> Self;
    fn log(self) -> Self;
    fn sin(self) -> Self;
    fn cos(self) -> Self;
    fn atan(self) -> Self;
    fn within_half(self) -> Self;

    fn empty_sum() -> Self::Sum;
    fn add_product(sum: &mut Self::Sum, a: Self, b: Self);
    /// The enclosure after at most `terms` products.
    fn total(sum: Self::Sum, terms: usize) -> Self;

    #[inline(always)]
    fn exact(value: impl Into<Pack<R>>) -> Self {
        let mut parts = [Pack::from(0.0); N];
        parts[0] = value.into();
        Self::from_parts(parts)
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::exact(1.0).div(self)
    }

    /// `self` where `a < b`, and `otherwise` elsewhere, NaN included.
    #[inline(always)]
    fn where_below(self, a: Pack<R>, b: Pack<R>, otherwise: Self) -> Self {
        let (mut parts, others) = (self.parts(), otherwise.parts());
        for index in 0..N {
            parts[index] = a.if_below(b, parts[index], others[index]);
        }
        Self::from_parts(parts)
    }

    /// `self` where `a < b`, and invalid elsewhere.
    #[inline(always)]
    fn valid_where_below(self, a: Pack<R>, b: Pack<R>) -> Self {
        let mut parts = self.parts();
        parts[N - 1] = a.if_below(b, parts[N - 1], f64::INFINITY);
        Self::from_parts(parts)
    }

    #[inline(always)]
    fn tighter(self, other: Self) -> Self {
        other.where_below(other.parts()[N - 1], self.parts()[N - 1].min(f64::INFINITY), self)
    }
}

/// A kind of enclosure, on every register.
pub(super) trait Format<const N: usize> {
    type On<R: Register>: Enclosures<R, N>;
}

/// Knuth's TwoSum: the rounded sum, and its error exactly. The error is NaN if the sum overflows.
#[inline(always)]
pub(super) fn two_sum<R: Register>(a: Pack<R>, b: Pack<R>) -> (Pack<R>, Pack<R>) {
    let sum = a + b;
    let taken = sum - a;
    (sum, (a - (sum - taken)) + (b - taken))
}
