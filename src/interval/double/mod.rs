//! Enclosures built on `f64`. The error proofs are in docs/theory/double-precision.md.

mod elementary;
mod fast;
mod pack;
mod register;

pub(crate) use fast::Fast;
