//! Enclosures of any precision. The error bounds are proved in docs/theory/multiprecision.md.

mod ball;
#[cfg(test)]
pub(crate) mod conformance;
mod exp_table;
mod limbs;
mod mag;
mod mpfr;
mod precise;
#[cfg(test)]
mod tests;

pub(crate) use {ball::Ball, limbs::Limbs, mag::Mag, mpfr::Mpfr, precise::Precise};
