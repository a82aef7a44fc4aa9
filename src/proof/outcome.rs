//! What the core concludes: an enclosure with its parts, or a refusal.

use rug::Float;

use super::plan::Plan;
use crate::budget::Stopped;
use crate::interval::Mag;
use crate::rule::bound::BadConstants;

/// An enclosure of an integral, with finite ends.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub lower: Float,
    pub upper: Float,
    /// The ends of the enclosure of the finite sum alone.
    pub sum: (Float, Float),
    pub discretization: Mag,
    pub truncation: Mag,
    /// The paper's closed-form bound, where the modified formula ran with the theorem's cut-offs.
    pub closed_form: Option<Mag>,
    pub evaluations: u64,
    /// `sinc`, `muhammad-mori` or `product`.
    pub method: &'static str,
    /// `simd`, `inari`, `limbs` or `mpfr`.
    pub arithmetic: &'static str,
    pub bits: u32,
    /// The time spent on tables and sums; the rest went to the search and the proof.
    pub sum_seconds: f64,
    /// Replaying it proves the enclosure again. `describe` turns it into a report.
    pub plan: Plan,
    /// Why the enclosure may be wider than asked.
    pub shortfall: Option<Shortfall>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shortfall {
    /// The time limit passed, or the caller cancelled.
    Stopped,
    /// The enclosure holds 0, so no relative goal can be met.
    NearZero,
    /// The arithmetic that the caller chose is not precise enough.
    Arithmetic,
    /// The integral itself varies this much over the ranges of its parameters.
    Spread,
    /// Part of the region has only a crude bound; the text says where.
    Unresolved(String),
}

/// One piece of a plan, for a reader.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PieceReport {
    /// The part of the region that it covers, and the changes of variable.
    pub region: String,
    /// For example `sinc`, `gauss`, `gauss x tanh-sinh` or `range`.
    pub rule: String,
    /// Names such as `alpha`, `d` and `K`, each with a decimal or a fraction.
    pub constants: Vec<(&'static str, String)>,
}

/// Why there is no enclosure.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Refusal {
    pub verdict: Verdict,
    pub reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Proved not to converge absolutely.
    Divergent,
    /// Proved not to be real on a set of positive measure.
    Undefined,
    Unproved,
}

impl Refusal {
    pub fn unproved(reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::Unproved, reason: reason.into() }
    }

    pub fn overflow() -> Self {
        Self::unproved("the sum overflows, or loses all accuracy, in the arithmetic used")
    }
}

impl From<BadConstants> for Refusal {
    fn from(error: BadConstants) -> Self {
        Self::unproved(error.to_string())
    }
}

impl From<Stopped> for Refusal {
    fn from(_: Stopped) -> Self {
        Self::unproved("stopped by the time limit or by the caller before there was an enclosure")
    }
}
