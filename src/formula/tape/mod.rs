//! Expressions as straight-line code, for evaluation on many boxes or many nodes.

mod build;
mod code;
mod columns;
mod cost;
mod lowering;
mod nest;
mod planes;
mod scalar;

mod steep;
mod verbatim;

pub(crate) use code::{Purpose, Tape};
pub(crate) use columns::{Program, Samples};
pub(crate) use cost::{Costs, multiplication_ns};

pub(crate) use scalar::{Evaluator, Failure};
