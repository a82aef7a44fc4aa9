//! What the core concludes: an enclosure with its parts.

mod shortfall;

use std::ops::Deref;
use std::sync::Arc;

use rug::Float;

pub(crate) use self::shortfall::Shortfall;
use super::plan::Plan;
use crate::interval::Mag;
use crate::region::problem::Problem;

/// An enclosure of an integral, with finite ends. Only the core can make one, or change what it claims.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(super) parts: Parts,
    /// The problem, unless this is only about a part of it.
    pub(super) subject: Option<Arc<Problem>>,
    /// `sinc`, `muhammad-mori` or `product`.
    pub method: &'static str,
    /// Why the enclosure may be wider than asked.
    pub shortfall: Option<Shortfall>,
    /// The time spent on tables and sums; the rest went to the search and the proof.
    pub sum_seconds: f64,
}

impl Deref for Outcome {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.parts
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Parts {
    pub lower: Float,
    pub upper: Float,
    /// The ends of the enclosure of the finite sum alone.
    pub sum: (Float, Float),
    pub discretization: Mag,
    pub truncation: Mag,
    /// The paper's closed-form bound, where the modified formula ran with the theorem's cut-offs.
    pub closed_form: Option<Mag>,
    pub evaluations: u64,

    /// `simd`, `inari`, `limbs` or `mpfr`.
    pub arithmetic: &'static str,
    pub bits: u32,
    /// Replaying it proves the enclosure again. `describe` turns it into a report.
    pub plan: Plan,
}
