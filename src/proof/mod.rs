//! The core: checks a plan's hypotheses, then evaluates its bounds and sums in intervals.
//!
//! It never calls the search, and believes nothing that it has not proved itself. The search may
//! ask it to prove bounds ahead of time; those are remembered here, out of the search's reach.

mod assumed;
pub(crate) mod claim;
mod conclude;
mod contour;
mod core;
mod cover;
mod describe;
pub(crate) mod explain;
pub(crate) mod outcome;
pub(crate) mod plan;
pub(crate) mod product;
pub(crate) mod prover;
pub(crate) mod refusal;
mod refute;
mod replay;
pub(crate) mod sinc;
mod sum;
#[cfg(test)]
pub(crate) mod tests;
mod witness;

pub(crate) use self::core::{Backend, Core};
pub(crate) use assumed::Assumed;
pub(crate) use conclude::conclude;
pub(crate) use contour::Contour;
pub(crate) use cover::{Effort, Gap};
pub(crate) use describe::{PieceReport, describe};
pub(crate) use refute::replay_refutation;
pub(crate) use replay::replay;
pub(crate) use sum::PANEL_NS;
