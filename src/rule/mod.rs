//! Nodes, weights, sums and error bounds. Nothing here knows of formulas.
//!
//! Every inequality used in this folder is proved in docs/theory/rules.md.

pub(crate) mod bound;
mod convolution;
mod correlation;
mod fixed;
pub(crate) mod gauss;
pub(crate) mod grid;
pub(crate) mod nodes;
pub(crate) mod sigma;
pub(crate) mod sinc;
#[cfg(test)]
mod tests;

/// Arithmetics of at most this precision are fed doubles, which costs no MPFR call.
const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;

/// The rough cost of one product of two numbers, for sharing out work.
fn product_ns(bits: u32) -> f64 {
    let limbs = f64::from(bits) / 64.0;
    12.0 + 1.1 * limbs * limbs.sqrt() * limbs.sqrt().sqrt()
}
