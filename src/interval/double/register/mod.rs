//! Vector registers of doubles, and the choice between instruction sets.
//!
//! Every register gives the same bits in each lane: none fuses a product with a sum.

use std::array;

/// A few doubles, combined lane by lane with rounding to nearest.
pub(super) trait Register: Copy {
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

/// The narrowest register, with two lanes, which every processor of the target has.
#[cfg(target_arch = "x86_64")]
pub(super) type Twin = x86::Sse2;
#[cfg(not(target_arch = "x86_64"))]
pub(super) type Twin = [f64; 2];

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
pub(super) trait Job {
    /// Must be `#[inline(always)]`, as must all it calls, to be compiled for the wider instruction sets.
    fn run<R: Register>(self);
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Width(InstructionSet);

#[derive(Clone, Copy, Debug, PartialEq)]
enum InstructionSet {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Width {
    /// The widest that the build takes for granted.
    pub const COMPILED: Self = Self(match () {
        #[cfg(target_arch = "x86_64")]
        () if cfg!(target_feature = "avx512f") => InstructionSet::Avx512,
        #[cfg(target_arch = "x86_64")]
        () if cfg!(target_feature = "avx2") => InstructionSet::Avx2,
        () => InstructionSet::Portable,
    });

    /// All that the processor has, widest first. The first call in a process is slow.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(InstructionSet::Avx512),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(InstructionSet::Avx2),
            Some(InstructionSet::Portable),
        ]
        .into_iter()
        .flatten()
        .map(Self)
    }

    #[inline]
    pub fn run(self, job: impl Job) {
        match self.0 {
            InstructionSet::Portable => job.run::<[f64; 2]>(),
            // SAFETY: a `Width` is made only for an instruction set that is compiled in or detected.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => unsafe { x86::run_avx2(job) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => unsafe { x86::run_avx512(job) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86;
