//! What the passes ask of a method.

use crate::budget::Budget;
use crate::interval::Real;
use crate::proof::Core;
use crate::proof::plan::Step;
use crate::proof::refusal::Refusal;
use crate::search::goal::Goal;
use crate::search::settings::Halt;

/// The steps of a plan, with what the search expects of them.
pub(crate) struct Draft {
    pub steps: Vec<Step>,
    pub cost_ns: f64,
    /// Where the tolerance could not be reached, and the error that is left.
    pub unresolved: Option<(String, f64)>,
}

/// One method's side of the search.
pub(crate) trait Planner<R: Real> {
    /// Proves what reaching the goal needs.
    fn refine(&mut self, core: &mut Core<R>, goal: &Goal, budget: &Budget) -> Result<(), Halt>;
    /// An estimate of the integral of |integrand|.
    fn log2_mass(&self) -> f64;
    /// Whether a pass that may have too few bits is cheap, and likely enough to succeed.
    fn may_risk_few_bits(&self) -> bool {
        false
    }
    /// The cheapest steps whose error bound is within the tolerance, from what is proved.
    fn draft(&mut self, core: &mut Core<R>, log2_tolerance: f64, bits: u32) -> Result<Draft, Refusal>;
}
