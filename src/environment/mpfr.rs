//! What MPFR keeps for each thread: the exponent range and the flags.

use gmp_mpfr_sys::mpfr;

/// MPFR's default range, which rug and our balls assume, is from minus this to this.
const MAX_EXPONENT: mpfr::exp_t = (1 << 30) - 1;
/// `MPFR_FLAGS_ALL` of mpfr.h.
const ALL_FLAGS: mpfr::flags_t = 63;

#[derive(Clone, Copy)]
pub(super) struct State {
    least_exponent: mpfr::exp_t,
    greatest_exponent: mpfr::exp_t,
    flags: mpfr::flags_t,
}

impl State {
    pub const STANDARD: Self =
        Self { least_exponent: -MAX_EXPONENT, greatest_exponent: MAX_EXPONENT, flags: 0 };

    pub fn read() -> Self {
        // SAFETY: these only read variables of this thread.
        unsafe {
            Self {
                least_exponent: mpfr::get_emin(),
                greatest_exponent: mpfr::get_emax(),
                flags: mpfr::flags_save(),
            }
        }
    }

    pub fn write(self) {
        // SAFETY: these only write variables of this thread, with values that MPFR has accepted before.
        unsafe {
            mpfr::set_emin(self.least_exponent);
            mpfr::set_emax(self.greatest_exponent);
            mpfr::flags_restore(self.flags, ALL_FLAGS);
        }
    }
}
