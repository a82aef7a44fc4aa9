//! The Gauss-Legendre rule on (0, 1).

mod guess;
mod horner;
mod kept;
mod ladder;
mod refine;
mod rule;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use kept::kept_nodes;
pub(crate) use ladder::{cost_ns, degree_at_least};
pub(crate) use rule::{Nodes, error};
