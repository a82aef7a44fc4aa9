//! How a conclusion leaves the core in the check of a certificate.

use super::claim::Family;
use super::core::{Backend, Core};
use super::outcome::Outcome;
use super::plan::{MAX_BITS, Plan, Step, malformed};
use super::refusal::Refusal;
use crate::budget::Budget;
use crate::interval::Precise;
use crate::region::Region;
use crate::region::problem::Problem;

/// Proves a saved plan again, in MPFR arithmetic and before the second witness.
pub(crate) fn replay(problem: &Problem, plan: &Plan, budget: &Budget) -> Result<Outcome, Refusal> {
    if plan.steps.iter().any(|step| matches!(step, Step::Assumed(..))) {
        return Err(malformed("it rests on assumed constants"));
    }
    if plan.bits > MAX_BITS {
        return Err(malformed("its precision is too high"));
    }
    if let [Step::Models(plans)] = &plan.steps[..] {
        return Family::new(problem).replay(plans, budget);
    }
    // More bits than the claim was made with, so that rounding here cannot be what breaks it.
    let plan = Plan { bits: plan.bits.max(f64::MANTISSA_DIGITS) + 64, steps: plan.steps.clone() };
    let mut core = Core::<Precise>::new(problem, true);
    core.enclose(Region::whole(problem), plan, Backend::PlainMpfr, budget)?.ok_or_else(Refusal::overflow)
}
