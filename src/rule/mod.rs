//! Nodes, weights, sums and error bounds. Nothing here knows of formulas.
//!
//! Every inequality used in this folder is proved in docs/theory/rules.md.

pub(crate) mod bound;
pub(crate) mod closed;
mod cost;
mod fixed;
pub(crate) mod gauss;
pub(crate) mod grid;
pub(crate) mod indefinite;
pub(crate) mod nodes;
pub(crate) mod sinc;
#[cfg(test)]
mod tests;
