//! What to make of a panel on which the search gets no further.

use super::layout::Patch;
use super::{Halt, in_doubles};
use crate::budget::Budget;
use crate::interval::{Precise, Real};
use crate::proof::outcome::Refusal;
use crate::proof::plan::Panel;
use crate::proof::product::weights;
use crate::proof::prover::Prover;
use crate::proof::{Core, Gap, refute};
use crate::region::Chart;
use crate::region::problem::Problem;

/// Below this power of two, a range in doubles says nothing.
pub(super) const UNDERFLOW: f64 = -900.0;

impl Patch {
    /// Why a panel that can be halved no further has no finite range.
    pub fn failure<R: Real>(&self, core: &mut Core<R>, panel: Panel) -> Halt {
        let (problem, region, alphas) = (core.problem, &self.region, self.scheme(panel).alphas());
        let (prover, middle) = (core.prover(self.index), panel.0.map(|segment| segment.at(0.5)));
        let gap = prover.range(weights(alphas), panel.0).err().unwrap_or(Gap::new(middle, None));
        let chart = &mut prover.chart;

        let offsets = [0.0, 1e-9, 1e-4, 0.05]
            .into_iter()
            .flat_map(|offset| [[offset; 2], [-offset; 2], [offset, -offset], [-offset, offset]]);
        let nearby = offsets.map(|offset| [0, 1].map(|axis| middle[axis] + offset[axis]));
        let mut points = [[0.4; 2]]
            .into_iter()
            .chain(nearby)
            .filter(|at| at.iter().all(|&share| 0.0 < share && share < 1.0));
        let mut edges = (0..region.axes())
            .filter(|&axis| panel.0[axis].lower == 0.0 || self.is_steep(Panel::WHOLE, axis));
        let refuted = points.find_map(|at| refute::undefined(problem, region, chart, at));
        if let Some(refusal) =
            refuted.or_else(|| edges.find_map(|axis| refute::divergent(problem, region, chart, axis)))
        {
            return refusal.into();
        }
        if in_doubles::<R>()
            && self.precise(problem).is_some_and(|mut prover| prover.range_integral(panel, alphas).is_some())
        {
            return Halt::BeyondDoubles;
        }
        match (0..2).find(|&axis| self.is_steep(panel, axis)).filter(|_| gap.guard.is_none()) {
            Some(axis) => refute::not_integrable(problem, region, chart, axis).into(),
            None => Refusal::unproved(refute::explain_gap(chart, gap, region.variables(problem))).into(),
        }
    }

    /// Whether doubles overflow or underflow on this panel, where MPFR would not.
    pub fn is_beyond_doubles<R: Real>(&self, core: &mut Core<R>, panel: Panel, budget: &Budget) -> bool {
        let (prover, middle) = (core.prover(self.index), panel.0.map(|segment| segment.at(0.47)));
        let range = prover.range(weights(self.scheme(panel).alphas()), panel.0);
        let underflows = range.is_ok_and(|(_, range)| range.magnitude().log2() < UNDERFLOW);
        underflows || prover.overflows_at(middle, budget)
    }

    fn precise<'a>(&self, problem: &'a Problem) -> Option<Prover<'a, Precise>> {
        Chart::new(problem, &self.region, false).ok().map(Prover::new)
    }
}
