//! Exact changes of variable and splits, down to patches on the unit cube.
//!
//! The integral over a [`Region`] is the sum of those over the parts that [`Region::divide`] returns,
//! whatever the division (docs/theory/pieces.md). So a plan cannot leave a gap or an overlap.

mod chart;
pub(crate) mod complex;
mod division;
pub(crate) mod fraction;
pub(crate) mod iterated;
mod part;
pub(crate) mod problem;
pub(crate) mod separate;
mod setting;
#[cfg(test)]
mod tests;
mod text;
mod trail;
pub(crate) mod wave;

pub(crate) use chart::{Chart, TOO_LARGE};
pub(crate) use division::{Division, End, Move, Place, Root, Share};
pub(crate) use part::Region;
pub(crate) use setting::{Bound, Setting};
pub(crate) use trail::Path;
