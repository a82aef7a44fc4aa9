//! The sides of a claim at one point.

use std::time::Duration;

use super::models::finished;
use super::subject::Subject;
use crate::budget::Budget;
use crate::proof::claim::cell::Cell;
use crate::proof::claim::plan::{ModelPlan, Recipe};
use crate::proof::claim::{Bounds, Model};
use crate::proof::conclude;
use crate::proof::outcome::Shortfall;
use crate::proof::refusal::{Refusal, Verdict};
use crate::region::problem::Problem;
use crate::search::goal::Goal;
use crate::search::passes::parameters::enclose_once;

/// Bounds at a point, from `bits` on and ever sharper, until they are `enough` or can get no better.
///
/// A refusal that proves anything proves it of an integral of the claim, at this point.
pub(super) fn probe(
    subject: &Subject,
    point: &Cell,
    mut bits: f64,
    enough: impl Fn(&Bounds) -> bool,
    budget: &Budget,
) -> Result<Bounds, Refusal> {
    let (claim, mut best) = (&subject.claim, None);
    loop {
        let sets_pace = subject.pace.get().is_none() && !subject.ranged.is_empty();
        let counted = sets_pace.then(|| budget.within(Duration::MAX));
        let (budget, mut models, mut falls_short) = (counted.as_ref().unwrap_or(budget), Vec::new(), false);
        for integral in 0..claim.integrals.len() {
            let (goal, mut proved) = (Goal { bits, hunts: false, ..Goal::new(&subject.settings) }, None);
            let goal = Goal { log2_absolute: f64::NEG_INFINITY, ..goal };
            let mut enclose = |problem: &Problem, _| {
                let found = conclude(problem, None, enclose_once(problem, &subject.settings, goal, budget));
                proved =
                    found.as_ref().err().filter(|refusal| refusal.verdict() != Verdict::Unproved).cloned();
                falls_short |= found.as_ref().is_ok_and(|outcome| is_stuck(&outcome.shortfall));
                found
            };
            let cell = subject.project(integral, point);
            let plan =
                ModelPlan { integral, cell, axes: Vec::new(), recipe: Recipe::Plain, plans: Vec::new() };
            match Model::new(claim, plan, &mut enclose, budget)
                .and_then(|model| finished(subject, model, budget))
            {
                Ok(model) => models.push(model),
                Err(refusal) => return best.ok_or(proved.unwrap_or(refusal)),
            }
        }
        subject.pace.get_or_init(|| budget.work() / claim.integrals.len().max(1) as u32);
        best = Bounds::new(claim, point.clone(), subject.shape(0), models).or(best);
        let is_last = falls_short || bits >= f64::from(subject.limit) || claim.integrals.is_empty();
        if is_last || best.as_ref().is_some_and(&enough) {
            return best.ok_or_else(|| Refusal::unproved("a side or a parameter may have no real value"));
        }
        bits = if bits < 40.0 { 40.0 } else { (1.7 * bits).min(subject.limit.into()) };
    }
}

fn is_stuck(shortfall: &Option<Shortfall>) -> bool {
    shortfall.as_ref().is_some_and(|shortfall| *shortfall != Shortfall::NearZero)
}
