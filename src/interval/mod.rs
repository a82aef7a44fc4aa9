//! Real and complex enclosures: [`Arithmetic`] for sums, [`Real`] for proofs.

mod arithmetic;
mod complex;
mod double;
mod multi;
mod plane;
mod real;

pub(crate) use arithmetic::{Arithmetic, Binary, Column, Span, Unary};
pub(crate) use complex::Complex;
pub(crate) use double::*;
pub(crate) use multi::*;
pub(crate) use plane::{Operand, Plane, PlaneStep};
pub(crate) use real::Real;
