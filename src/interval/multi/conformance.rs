//! Seeded checks of any `Arithmetic` or `Real` against MPFR at higher precision.
//!
//! They test containment, and tightness too, so that giving up does not pass.

mod columns;
mod ends;
pub(crate) mod samples;

pub(crate) use columns::{Reach, check_arithmetic};
pub(crate) use ends::check_real;
