//! Chooses how to enclose an integral whose parameters have ranges: as one case, by halving, or by models.

use std::time::Duration;

use super::extremes::{Accuracy, hunt};
use super::subject::Subject;
use crate::budget::{Budget, Stopped};
use crate::proof::claim::Family;
use crate::proof::claim::plan::Argument;
use crate::proof::outcome::{Outcome, Shortfall};
use crate::proof::refusal::{Refusal, Verdict};
use crate::region::problem::{Problem, Sense};
use crate::search::goal::{Figures, Goal};
use crate::search::passes::{self, parameters::enclose_once};
use crate::search::settings::Settings;

/// Several ranges that are all narrower than this, in bits, are not worth dividing.
const NARROW_BITS: f64 = 20.0;
/// If one case for all parameters takes more work, they are likely to move a singular place.
const ONE_CASE: Duration = Duration::from_secs(1);

/// Encloses an integral, aiming at a radius below 0.8 of the goal.
pub(crate) fn solve(problem: &Problem, settings: &Settings, budget: &Budget) -> Result<Outcome, Refusal> {
    let is_special = settings.asks_for_sinc() || settings.step.is_some() || settings.assume.is_some();
    if is_special || problem.sense != Sense::Absolute || problem.ranged_parameters().next().is_none() {
        return passes::solve(problem, settings, budget);
    }
    let (family, goal) = (Family::new(problem), Goal::new(settings));
    let subject = Subject::new(family.claim(), settings);
    let Some(&(_, width)) = subject.ranged.first() else { return passes::solve(problem, settings, budget) };
    let (is_alone, is_narrow) = (subject.ranged.len() == 1, width < -NARROW_BITS);
    let spread = |outcome: Outcome| {
        outcome.falling_short(Some(if budget.check().is_err() {
            Shortfall::Stopped
        } else {
            Shortfall::Spread
        }))
    };
    if is_narrow && is_alone {
        return passes::solve(problem, settings, budget);
    }

    // Accuracy far beyond the width of the parameters is wasted.
    let (rough, brief) =
        (Goal { bits: goal.bits.min(8.0 - width), hunts: false, ..goal }, budget.within(ONE_CASE));
    let mut whole = enclose_once(problem, settings, rough, if is_narrow { budget } else { &brief });
    // What is salvaged from too much work is only a last resort, for the caller's time limit.
    let salvaged = brief.is_overworked().then(|| std::mem::replace(&mut whole, Err(Stopped.into())));
    let whole = match whole {
        Err(refusal) if refusal.verdict() != Verdict::Unproved => return Err(refusal),
        Ok(whole) if is_narrow || goal.is_met(&Figures::of(&whole)) => return Ok(spread(whole)),
        whole => whole,
    };
    let is_smooth =
        |whole: &Outcome| !matches!(whole.shortfall, Some(Shortfall::Stopped | Shortfall::Unresolved(_)));
    if is_alone && whole.as_ref().is_ok_and(is_smooth) {
        return passes::solve(problem, settings, budget);
    }

    let modelled = hunt(&subject, Accuracy::OfSpread, budget).map_err(|refused| refused.0);
    let whole = salvaged.filter(|_| budget.check().is_err()).unwrap_or(whole);
    match (modelled.and_then(|both| family.enclose(both.map(|own| Argument::Everywhere(own.steps)))), whole) {
        (Ok(modelled), Ok(whole)) if Figures::of(&whole).radius < Figures::of(&modelled).radius => {
            Ok(spread(whole))
        }
        (Ok(outcome), _) => Ok(spread(outcome)),
        (Err(_), Ok(whole)) if budget.check().is_err() => Ok(spread(whole)),
        _ => passes::solve(problem, settings, budget),
    }
}
