//! The floating-point environment that the proofs assume (docs/theory/double-precision.md).
//!
//! A host may flush subnormals to zero, round upward, trap, or change MPFR's exponent range. So
//! every public function that computes does so inside [`standard`] or [`guarded`], and calls the
//! host's code only through [`as_host`].

mod caches;
mod import;
mod mpfr;
mod processor;
mod switch;

pub(crate) use import::rounded_into_range;
pub(crate) use switch::{Host, Unsupported, as_host, guarded, standard};
