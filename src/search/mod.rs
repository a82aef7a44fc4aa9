//! Heuristics that make a plan. They may use plain floats: a fault here costs time or width, since
//! only the core turns a plan into an enclosure.

// Each module uses only those above it.
mod constants;

mod settings;

mod goal;

mod cuts;

mod cells;

mod layout;

mod rules;

mod passes;

pub(crate) mod claims;

#[cfg(test)]
mod tests;

pub(crate) use crate::proof::Assumed;
pub(crate) use claims::solve;
pub(crate) use passes::solve_complex;
pub(crate) use settings::{Choice, Method, Settings};
