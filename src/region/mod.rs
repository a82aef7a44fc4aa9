//! Exact changes of variable and splits, down to patches on the unit square.

pub(crate) mod problem;
