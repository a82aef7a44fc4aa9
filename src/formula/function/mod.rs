//! All that is known of each function, in one file for each family (docs/architecture.md, "Adding a function").

mod circular;
mod declaration;
mod evaluate;
mod exponential;
mod hyperbolic;
mod parts;
mod piecewise;
mod registry;
mod remainder;
mod special;
mod spelling;
mod term;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use declaration::{Columns, Declaration, Growth, Identity, Naming, Range, Smoothness};
pub(crate) use evaluate::Evaluate;
pub(crate) use registry::Func;
pub(crate) use remainder::{Family, Remainder};
pub(crate) use term::{Backend, Operation};
