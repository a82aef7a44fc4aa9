//! Columns of midpoints and radii on vector registers. A midpoint is one double, or the sum of two.

mod balls;
mod column;
mod format;
mod kernels;
mod operations;
mod plane;
mod twofold;

#[cfg(test)]
pub(super) use column::LaneColumn;
pub(crate) use operations::{Lanes, TwofoldLanes};
