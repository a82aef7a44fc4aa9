//! Real and complex enclosures: [`Arithmetic`] for sums, [`Real`] for proofs.

mod arithmetic;
mod double;
mod multi;
mod real;

pub(crate) use arithmetic::{Arithmetic, Binary, Column, Span, Unary};
pub use double::*;
pub(crate) use multi::*;
pub(crate) use real::Real;
