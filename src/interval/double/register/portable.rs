//! What a register can do, and arrays as the registers of any processor.

use std::array;

/// A few doubles, combined lane by lane with rounding to nearest.
pub(in crate::interval::double) trait Register: Copy {
    const LANES: usize;

    fn splat(value: f64) -> Self;
    /// Reads the first `LANES` values.
    fn load(values: &[f64]) -> Self;
    /// Writes the first `LANES` values.
    fn store(self, values: &mut [f64]);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    /// `self·factor + addend`, rounded once.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    /// `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// `then` where `self < other`, and `otherwise` elsewhere, NaN included.
    fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self;
    fn any_below(self, other: Self) -> bool;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The wrapping sum of the bit patterns.
    fn add_bits(self, other: Self) -> Self;
    fn shift_left(self, count: i32) -> Self;
    fn shift_right(self, count: i32) -> Self;
}

macro_rules! lane_by_lane {
    ($($name:ident($a:ident, $b:ident) = $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            array::from_fn(|lane| {
                let ($a, $b) = (self[lane], other[lane]);
                $result
            })
        }
    )*};
}

impl<const N: usize> Register for [f64; N] {
    const LANES: usize = N;

    lane_by_lane! {
        add(a, b) = a + b;
        sub(a, b) = a - b;
        mul(a, b) = a * b;
        div(a, b) = a / b;
        min(a, b) = if a < b { a } else { b };
        max(a, b) = if a > b { a } else { b };
        and(a, b) = f64::from_bits(a.to_bits() & b.to_bits());
        xor(a, b) = f64::from_bits(a.to_bits() ^ b.to_bits());
        add_bits(a, b) = f64::from_bits(a.to_bits().wrapping_add(b.to_bits()));
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        [value; N]
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        array::from_fn(|lane| values[lane])
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[..N].copy_from_slice(&self);
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.map(f64::sqrt)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        array::from_fn(|lane| f64::mul_add(self[lane], factor[lane], addend[lane]))
    }

    #[inline(always)]
    fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self {
        array::from_fn(|lane| if self[lane] < other[lane] { then[lane] } else { otherwise[lane] })
    }

    #[inline(always)]
    fn any_below(self, other: Self) -> bool {
        (0..N).any(|lane| self[lane] < other[lane])
    }

    #[inline(always)]
    fn shift_left(self, count: i32) -> Self {
        self.map(|value| f64::from_bits(value.to_bits() << count))
    }

    #[inline(always)]
    fn shift_right(self, count: i32) -> Self {
        self.map(|value| f64::from_bits(value.to_bits() >> count))
    }
}

/// Work that is written once and compiled for each register.
pub(in crate::interval::double) trait Job {
    /// Must be `#[inline(always)]`, as must all it calls, to be compiled for the wider instruction sets.
    fn run<R: Register>(self);
}
