//! The search's note on why an enclosure is wider than asked. It claims nothing.

use super::Outcome;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shortfall {
    /// The time limit passed, or the caller cancelled.
    Stopped,
    /// The goal would take about this many seconds, which is past the time limit.
    OutOfReach(f64),
    /// The enclosure holds 0, so no relative goal can be met.
    NearZero,
    /// The arithmetic that the caller chose is not precise enough.
    Arithmetic,
    /// The integral itself varies this much over the ranges of its parameters.
    Spread,
    /// Part of the region has only a crude bound; the text says where.
    Unresolved(String),
}

impl Outcome {
    pub fn falling_short(self, shortfall: Option<Shortfall>) -> Self {
        Self { shortfall, ..self }
    }
}
