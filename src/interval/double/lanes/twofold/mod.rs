//! Midpoints that are the sum of two doubles (docs/theory/twofold.md).

mod elementary;
mod field;
mod series;

pub(super) use field::Twofold;
