//! Formulas to and from text, and the operators that build them in Rust (docs/formulas.md).

mod build;
mod condition;
mod display;
mod error;
pub(crate) mod lenient;
mod number;
pub(crate) mod strict;

pub use condition::Condition;
pub(crate) use display::{place_point, scientific};
pub use error::InputError;
pub(crate) use error::{excerpt, too_large};
