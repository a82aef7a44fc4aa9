//! The special functions (docs/special.md, docs/theory/special.md).
//!
//! FLINT gives values at points. Each family's file adds a test for analyticity, a rough bound, and
//! the forms at singular points and at infinity. `enclose` makes enclosures of the first three.

mod call;
mod enclose;
mod flint;
mod identities;
mod kernel;
mod list;
mod numbers;
mod operators;
mod pairs;
mod parts;
mod point;
mod prelude;
mod quotient;
mod rough;
mod table;
#[cfg(all(test, feature = "special"))]
mod tests;
mod wide;

mod airy;
mod asymptotic;
mod bessel;
mod elliptic;
mod erf;
mod expint;
mod gamma;
mod inverse;
mod polylog;
mod zeta;

pub(crate) use call::Special;
