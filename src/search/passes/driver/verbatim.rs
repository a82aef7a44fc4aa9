//! The short way for a small job whose integrand is analytic on the whole region: no exact algebra and no layout.

use super::{Run, TWOFOLD_REACH};
use crate::interval::Real;
use crate::proof::outcome::Outcome;
use crate::search::goal::Goal;
use crate::search::layout::Layout;
use crate::search::rules::panels::PanelPlanner;
use crate::search::rules::planner::Planner;
use crate::search::settings::in_doubles;

/// Beyond these, what the algebra simplifies is worth its time.
const MAX_NODES: u32 = 150;
const MAX_BITS: [f64; 2] = [400.0, TWOFOLD_REACH];

impl<R: Real> Run<'_, '_, R> {
    /// An enclosure that meets the goal, or none. The other ways then start afresh.
    pub(super) fn verbatim(&mut self) -> Option<Outcome> {
        let problem = self.core.problem();
        let is_small =
            self.goal.bits <= *MAX_BITS.get(self.root.axes() - 1)? && problem.integrand.size() <= MAX_NODES;
        if !is_small
            || !in_doubles::<R>()
            || self.settings.asks_for_sinc()
            || problem.ranged_parameters().next().is_some()
        {
            return None;
        }
        let layout = Layout::verbatim(self.core, self.root, self.budget)?;
        let mut planner = PanelPlanner::on(layout, self.core, self.root).briefly(self.goal.bits)?;
        let goal = Goal { hunts: false, ..self.goal };
        let mut run = Run { core: self.core, goal, best: None, ..*self };
        planner.refine(run.core, &goal, run.budget).ok()?;
        let (shortfall, best) = (run.approach(&mut planner), run.best);
        if matches!(shortfall, Ok(None)) {
            return best;
        }
        // After a stop, there may be no other.
        self.best = best.filter(|_| self.budget.check().is_err());
        None
    }
}
