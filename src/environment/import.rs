//! Takes in the numbers that the host gives to the rules for closures.

use gmp_mpfr_sys::mpfr;
use rug::Float;

/// A host's number, rounded down and up into the current exponent range.
pub(crate) fn rounded_into_range(value: &Float) -> [Float; 2] {
    [mpfr::rnd_t::RNDD, mpfr::rnd_t::RNDU].map(|direction| {
        let mut copy = value.clone();
        // SAFETY: the pointer is to a live number, and this function takes any exponent.
        unsafe { mpfr::check_range(copy.as_raw_mut(), 0, direction) };
        copy
    })
}
