//! The choice between instruction sets.

use super::portable::Job;
#[cfg(target_arch = "x86_64")]
use super::x86;

/// The narrowest register, with two lanes, which every processor of the target has.
#[cfg(target_arch = "x86_64")]
pub(in crate::interval::double) type Twin = x86::Sse2;
#[cfg(not(target_arch = "x86_64"))]
pub(in crate::interval::double) type Twin = [f64; 2];

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::interval::double) struct Width(InstructionSet);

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
        () if cfg!(all(target_feature = "avx2", target_feature = "fma")) => InstructionSet::Avx2,
        () => InstructionSet::Portable,
    });

    /// All that the processor has, widest first. The first call in a process is slow.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(InstructionSet::Avx512),
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"))
                .then_some(InstructionSet::Avx2),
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
