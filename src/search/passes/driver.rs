//! Chooses the method, then tolerance and precision, and repeats until the goal is met.

mod reach;
mod verbatim;

use crate::search::rules::planner::{Draft, Planner};
use std::time::{Duration, Instant};

use crate::budget::Budget;
use crate::interval::{Real, TwofoldLanes};
use crate::proof::outcome::{Outcome, Shortfall};
use crate::proof::plan::{MAX_BITS, Plan, Step};
use crate::proof::refusal::{Refusal, Verdict};
use crate::proof::{Backend, Core};
use crate::region::Region;
use crate::search::goal::{Figures, Goal};
use crate::search::layout::Layout;
use crate::search::rules::panels::PanelPlanner;
use crate::search::rules::sinc::SincPlanner;
use crate::search::settings::{Choice, Halt, Method, Settings};

const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;
/// Doubles are tried when the goal asks for at most this many bits of the integrand's mass.
const DOUBLES_REACH: f64 = 50.0;
/// And pairs of them, up to this many.
const TWOFOLD_REACH: f64 = 102.0;
/// A sum estimated to take longer than this is worth a rough pass first, and a look at other methods.
const LONG_NS: f64 = 2e6;
/// One longer than this gets a pass at an eighth of the digits too, for a stop to fall back on.
const VERY_LONG_NS: f64 = 3e9;
/// The relative accuracy of a rough pass, in bits.
const ROUGH_BITS: f64 = 24.0;
/// The hunt for the size of an integral that may be 0 ends at sums this long, or at this depth.
const HUNT_NS: f64 = 1e9;
const HUNT_BITS: f64 = 8000.0;
/// An enclosure this many bits below the mass of the integrand is tiny.
const TINY_BITS: f64 = 16.0;
/// A sum that loses more bits than this is given up.
const MAX_LOSS: f64 = 12_000.0;
/// The time allowed, after a stop, to turn what is proved into an enclosure.
const GRACE: Duration = Duration::from_millis(250);
const MAX_PASSES: usize = 16;

/// Encloses the integral for one range of the parameters.
pub(super) fn enclose<R: Real>(
    core: &mut Core<R>,
    root: &Region,
    settings: &Settings,
    budget: &Budget,
) -> Result<Outcome, Halt> {
    enclose_for(core, root, settings, Goal::new(settings), budget)
}

pub(super) fn enclose_for<R: Real>(
    core: &mut Core<R>,
    root: &Region,
    settings: &Settings,
    goal: Goal,
    budget: &Budget,
) -> Result<Outcome, Halt> {
    let mut run = Run { core, root, settings, goal, budget, best: None, loss: 0.0, rounded_off: 0 };
    let by_sinc = settings.asks_for_sinc() && root.axes() > 1;
    if by_sinc || settings.step.is_some() || settings.assume.is_some() {
        return match run.sinc_planner(false) {
            Ok(mut planner) => run.pursue(&mut planner),
            Err(Halt::Refused(refusal)) => Err(run.diagnose().unwrap_or(refusal).into()),
            Err(halt) => Err(halt),
        };
    }
    if let Some(outcome) = run.verbatim() {
        return Ok(outcome);
    }
    match run.by_panels() {
        Err(Halt::Refused(refusal)) if refusal.verdict() == Verdict::Unproved => run.crudely(refusal),
        result => result,
    }
}

struct Run<'r, 'a, R: Real> {
    core: &'r mut Core<'a, R>,
    root: &'r Region,
    settings: &'r Settings,
    goal: Goal,
    budget: &'r Budget,
    best: Option<Outcome>,
    /// The bits that sums have been seen to lose, beyond the usual few.
    loss: f64,
    /// The highest precision whose rounding has spoilt a pass.
    rounded_off: u32,
}

/// What one pass is to do.
struct Attempt {
    draft: Draft,
    /// The log2 of the radius aimed at.
    radius: f64,
    bits: u32,
}

impl<'r, R: Real> Run<'r, '_, R> {
    fn sinc_planner(&mut self, product_type_only: bool) -> Result<SincPlanner<'r>, Halt> {
        let mut planner =
            SincPlanner::new(self.core, self.root, self.settings, product_type_only, self.budget)?;
        planner.refine(self.core, &self.goal, self.budget)?;
        Ok(planner)
    }

    /// By product rules, unless the Sinc formula turns out cheaper.
    fn by_panels(&mut self) -> Result<Outcome, Halt> {
        let layout = Layout::new(self.core, self.root, self.goal.bits, self.budget)?;
        let layout = if self.settings.asks_for_sinc() { layout.with_strips() } else { layout };
        let mut panels = PanelPlanner::on(layout, self.core, self.root);
        if let Err(halt) = panels.refine(self.core, &self.goal, self.budget) {
            return self.salvage(&mut panels, halt);
        }
        if self.settings.method == Method::Auto && self.root.axes() == 2 && self.goal.bits > DOUBLES_REACH {
            let cost = self.cost_ns(&mut panels);
            if cost > LONG_NS
                && let Ok(mut sinc) = self.sinc_planner(true)
                && self.cost_ns(&mut sinc) < cost
            {
                return self.pursue(&mut sinc);
            }
        }
        self.pursue(&mut panels)
    }

    /// The last resort, for a bounded integrand whose pieces defeated the proof: no pieces at all.
    fn crudely(&mut self, refusal: Refusal) -> Result<Outcome, Halt> {
        let grace = self.budget.check().is_err().then(|| grace(GRACE / 5));
        let budget = grace.as_ref().unwrap_or(self.budget);
        let Ok(layout) = Layout::plain(self.core, self.root, budget) else { return Err(refusal.into()) };
        let mut panels = PanelPlanner::on(layout, self.core, self.root);
        let refined = panels.refine(self.core, &self.goal, budget);
        let result = match refined.and_then(|()| Ok(self.budget.check()?)) {
            Ok(()) => self.pursue(&mut panels),
            Err(halt) => self.salvage(&mut panels, halt),
        };
        result.map_err(|_| refusal.into())
    }

    /// A proof that the integral does not exist, if the general method finds one.
    fn diagnose(&mut self) -> Option<Refusal> {
        let goal = Goal { bits: 4.0, ..self.goal };
        let planner = PanelPlanner::new(self.core, self.root, &goal, self.budget);
        match planner.and_then(|mut planner| planner.refine(self.core, &goal, self.budget)) {
            Err(Halt::Refused(refusal)) if refusal.verdict() != Verdict::Unproved => Some(refusal),
            _ => None,
        }
    }

    fn cost_ns(&mut self, planner: &mut dyn Planner<R>) -> f64 {
        let radius = self.goal.log2_radius(planner.log2_mass());
        self.attempt(planner, radius).map_or(f64::INFINITY, |attempt| attempt.draft.cost_ns)
    }

    fn is_bound_to_doubles(&self) -> bool {
        matches!(self.settings.arithmetic, Choice::Simd | Choice::Inari)
    }

    /// The steps and the precision for a radius.
    fn attempt(&mut self, planner: &mut dyn Planner<R>, radius: f64) -> Result<Attempt, Refusal> {
        let mass = planner.log2_mass();
        let radius =
            if self.is_bound_to_doubles() { radius.max(mass - f64::from(DOUBLE_BITS) - 4.0) } else { radius };
        let needed = (mass - radius).max(0.0) + self.loss;
        let has_room =
            self.settings.arithmetic == Choice::Auto && (mass.abs() < 800.0 || mass == f64::NEG_INFINITY);
        // A goal allows for cancellation that may not come, and a pass on lanes costs too little to wait for it.
        let allowance =
            if self.loss == 0.0 && planner.may_risk_few_bits() { needed - self.goal.bits - 2.0 } else { 0.0 }
                .clamp(0.0, 8.0);
        let bits = if self.is_bound_to_doubles() || (has_room && needed <= DOUBLES_REACH) {
            DOUBLE_BITS
        } else if has_room && self.rounded_off < TwofoldLanes::BITS && needed - allowance <= TWOFOLD_REACH {
            TwofoldLanes::BITS
        } else {
            let bits = ((needed * 1.002 + 14.0) as u32).clamp(DOUBLE_BITS + 1, MAX_BITS);
            if self.settings.arithmetic == Choice::Auto { bits.max(TwofoldLanes::BITS + 1) } else { bits }
        };
        Ok(Attempt { draft: planner.draft(self.core, radius - 1.0, bits)?, radius, bits })
    }

    /// Runs a plan, and keeps its enclosure if that is the narrowest. None if the sum is not finite.
    fn pass(
        &mut self,
        steps: Vec<Step>,
        bits: u32,
        budget: &Budget,
    ) -> Result<Option<(Figures, u32)>, Refusal> {
        let outcome = self.core.enclose(
            self.root.clone(),
            Plan { bits, steps },
            backend(self.settings.arithmetic, bits)?,
            budget,
        )?;
        Ok(outcome.map(|outcome| {
            let (figures, bits) = (Figures::of(&outcome), outcome.bits);
            if self.best.as_ref().is_none_or(|best| figures.radius <= Figures::of(best).radius) {
                self.best = Some(outcome);
            }
            (figures, bits)
        }))
    }

    fn pursue(&mut self, planner: &mut dyn Planner<R>) -> Result<Outcome, Halt> {
        let result =
            if self.settings.step.is_some() { self.fixed_step(planner) } else { self.approach(planner) };
        match result {
            Ok(shortfall) => {
                let best = self.best.take().ok_or_else(Refusal::overflow)?;
                // Only an enclosure that is tiny beside the integrand suggests that the value is 0.
                let is_wide = Figures::of(&best).radius > planner.log2_mass() - TINY_BITS;
                let vague = |shortfall| {
                    if shortfall == Shortfall::NearZero && is_wide {
                        Shortfall::Unresolved("no pass came closer".to_owned())
                    } else {
                        shortfall
                    }
                };
                Ok(best.falling_short(shortfall.map(vague)))
            }
            Err(halt) => self.salvage(planner, halt),
        }
    }

    /// After a stop, or a failure on the way to a narrower result: the best enclosure there is.
    fn salvage(&mut self, planner: &mut dyn Planner<R>, halt: Halt) -> Result<Outcome, Halt> {
        let (stopped, mass) = (self.budget.check().is_err(), planner.log2_mass());
        if stopped && self.best.is_none() && self.settings.step.is_none() {
            let grace = grace(GRACE);
            for radius in [mass + 14.0, mass - 6.0, mass - ROUGH_BITS] {
                if let Ok(attempt) =
                    grace.check().map_err(Refusal::from).and_then(|()| self.attempt(planner, radius))
                {
                    self.pass(attempt.draft.steps, attempt.bits, &grace).ok();
                }
            }
        }
        let shortfall = match &halt {
            _ if stopped => Shortfall::Stopped,
            Halt::Refused(refusal) => Shortfall::Unresolved(refusal.reason.clone()),
            Halt::BeyondDoubles => return Err(halt),
        };
        self.best.take().map(|best| best.falling_short(Some(shortfall))).ok_or(halt)
    }

    fn fixed_step(&mut self, planner: &mut dyn Planner<R>) -> Result<Option<Shortfall>, Halt> {
        let radius = planner.log2_mass() - self.goal.bits - 4.0;
        for loss in [0.0, 100.0] {
            self.loss = loss;
            let attempt = self.attempt(planner, radius)?;
            if self.pass(attempt.draft.steps, attempt.bits, self.budget)?.is_some() {
                break;
            }
        }
        Ok(None)
    }

    /// Runs passes until one meets the goal, or shows why none will.
    fn approach(&mut self, planner: &mut dyn Planner<R>) -> Result<Option<Shortfall>, Halt> {
        let ranged = self.core.problem().ranged_parameters().next().is_some();
        let (mut goal, mut hunting) = (self.goal, false);
        // The rounding error of the last pass, if the next has more bits.
        let mut to_beat = f64::INFINITY;
        for pass in 0..MAX_PASSES {
            if self.root.axes() > 2
                && !hunting
                && let Some(shortfall) = self.scout(planner, &mut goal)?
            {
                return Ok(Some(shortfall));
            }
            let mass = planner.log2_mass();
            let mut attempt = self.attempt(planner, goal.log2_radius(mass))?;
            let (cost, depth) = (attempt.draft.cost_ns, mass - attempt.radius);
            let preview = match pass {
                _ if self.root.axes() > 2 && !ranged => None,
                0 if (cost > LONG_NS || ranged) && depth > DOUBLES_REACH - 8.0 => Some(ROUGH_BITS),
                1 if cost > VERY_LONG_NS && depth > 16.0 * ROUGH_BITS && !hunting => Some(depth / 8.0),
                _ => None,
            };
            if let Some(depth) = preview {
                attempt = self.attempt(planner, mass - depth)?;
                attempt.draft.unresolved = None;
            } else if let Some(unresolved) = attempt.draft.unresolved {
                attempt = self.attempt(planner, unresolved.1.max(attempt.radius) - 3.0)?;
                attempt.draft.unresolved = Some(unresolved);
            } else if hunting && attempt.draft.cost_ns > HUNT_NS {
                return Ok(Some(Shortfall::NearZero));
            }
            let Attempt { draft, radius, bits } = attempt;
            let out_of_doubles = DOUBLES_REACH + 1.0 - (mass - radius);

            let Some((figures, bits)) = self.pass(draft.steps, bits, self.budget)? else {
                if self.is_bound_to_doubles() || self.loss > MAX_LOSS || (ranged && bits > DOUBLE_BITS) {
                    return Err(Refusal::overflow().into());
                }
                self.rounded_off = self.rounded_off.max(bits);
                self.loss = (3.0 * self.loss).max(out_of_doubles).max(16.0);
                continue;
            };
            if self.goal.is_met(&figures) {
                return Ok(None);
            }
            // Underflow in doubles says little about what wider exponents would lose, hence the cap.
            let lost = (figures.rounding - mass + f64::from(bits)).min(4.0 * f64::from(bits));
            self.loss = if lost > 10.0 { self.loss.max(lost - 6.0) } else { self.loss };
            if figures.rounding > radius - 1.5 {
                if self.is_bound_to_doubles() {
                    return Ok(Some(Shortfall::Arithmetic));
                } else if ranged && figures.rounding > (to_beat - 2.0).min(mass - 16.0) {
                    return Ok(Some(Shortfall::Spread));
                } else if self.loss > MAX_LOSS {
                    return Ok(Some(Shortfall::Unresolved("the sum loses all accuracy".to_owned())));
                }
                (to_beat, self.loss) = (figures.rounding, self.loss.max(out_of_doubles));
                self.rounded_off = self.rounded_off.max(bits);
            } else if let Some((place, _)) = draft.unresolved {
                return Ok(Some(Shortfall::Unresolved(place)));
            }

            hunting = figures.least < figures.radius && self.goal.log2_absolute == f64::NEG_INFINITY;
            if figures.least >= figures.radius {
                goal = Goal { log2_size: Some(figures.least), ..self.goal };
            } else if figures.radius <= radius + 1.0 {
                // The integral may be 0, so look deeper for a first digit.
                let reached = (mass - figures.radius).max(ROUGH_BITS);
                let depth = reached + (2.0 * reached).min(100.0 + 0.7 * reached);
                if hunting && (depth > HUNT_BITS || !self.goal.hunts) {
                    return Ok(Some(Shortfall::NearZero));
                }
                goal = Goal { bits: 0.0, log2_size: Some(mass - depth), ..self.goal };
            }
            planner.refine(self.core, &goal, self.budget)?;
        }
        Ok(Some(if hunting {
            Shortfall::NearZero
        } else {
            Shortfall::Unresolved("no pass came closer".to_owned())
        }))
    }
}

fn grace(time: Duration) -> Budget {
    Budget::new(Some(Instant::now() + time), None, None, Some(1))
}

pub(super) fn backend(choice: Choice, bits: u32) -> Result<Backend, Refusal> {
    Ok(match choice {
        Choice::Auto if bits == TwofoldLanes::BITS => Backend::TwofoldLanes,
        Choice::Auto if bits > DOUBLE_BITS => Backend::Fastest,
        Choice::Auto | Choice::Simd => Backend::Lanes,
        Choice::Mpfr => Backend::Mpfr,
        #[cfg(has_inari)]
        Choice::Inari => Backend::Inari,
        #[cfg(not(has_inari))]
        Choice::Inari => return Err(Refusal::unproved("this build has no inari")),
    })
}
