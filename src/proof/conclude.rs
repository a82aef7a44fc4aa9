//! How a conclusion leaves the core after a search.

use super::assumed::Assumed;
use super::outcome::Outcome;
use super::plan::Step;
use super::refusal::Refusal;
use crate::region::problem::Problem;

/// Passes on what the search returns, if the core proved it of this very problem under these assumptions.
pub(crate) fn conclude(
    problem: &Problem,
    assumed: Option<&Assumed>,
    found: Result<Outcome, Refusal>,
) -> Result<Outcome, Refusal> {
    let is_granted = |step: &Step| !matches!(step, Step::Assumed(own, ..) if Some(&**own) != assumed);
    let is_about_it = match &found {
        Ok(outcome) => {
            outcome.subject.as_deref() == Some(problem) && outcome.plan.steps.iter().all(is_granted)
        }
        Err(refusal) => refusal.proved.as_ref().is_none_or(|proved| proved.1 == *problem),
    };
    if is_about_it { found } else { Err(Refusal::unproved("the search answered another question")) }
}
