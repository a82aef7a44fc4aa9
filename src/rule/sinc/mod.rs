//! The iterated Sinc formula: its grid, its error bound and its double sum.

pub(crate) mod bound;
pub(crate) mod fast;
mod shape;
pub(super) mod sigma;
mod sum;

pub use shape::Direction;
pub(crate) use shape::Grid;
pub(crate) use sum::{Kernel, is_short};
