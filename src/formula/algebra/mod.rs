//! Exact algebra on shared expressions, and endpoint forms (docs/theory/forms.md).
//!
//! Every constructor returns an expression equal to the one asked for wherever all recorded guards
//! hold. Code outside this module can add guards, and can neither drop one nor evade one.

mod calculus;
mod constant;
mod curve;
mod expr;
mod function;
mod gauge;
mod guards;
pub(crate) mod harmonics;
mod identities;
mod notes;
mod product;
mod spell;
mod store;
mod sum;
#[cfg(test)]
mod tests;
mod translate;

pub(crate) use super::axes::Axis;
pub(crate) use super::function::Func;
pub(crate) use super::value::Condition;
pub(crate) use curve::Tracer;
pub(crate) use expr::{Expr, Id, Powers, Terms, Unknown};
pub(crate) use gauge::Gauge;
pub(crate) use guards::Guard;
pub(crate) use notes::{Behaviour, Spots};
pub(crate) use store::{Algebra, Ground};
#[cfg(test)]
pub(crate) use tests::PLANTED;
