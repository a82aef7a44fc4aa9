//! The theorem's constants taken on trust, after a look for nodes that show them false.

use super::cover::Gap;
use super::explain::explain_gap;
use super::refusal::Refusal;
use super::sinc::error_bounds;
use crate::budget::Budget;
use crate::formula::algebra::Id;
use crate::formula::site::Segment;
use crate::formula::syntax::Formula;
use crate::formula::tape::{Evaluator, Purpose, Tape};
use crate::interval::{Ball, Fast, Mag, Precise, Real};
use crate::region::iterated::Iterated;

use crate::rule::bound::{Bound, Cutoffs, Decay};
use crate::rule::sinc::Grid;

const BITS: u32 = 64;
/// Of more nodes than this on one half of an axis, an even selection is looked at.
const MAX_CHECKED: u64 = 160;

/// The theorem's constants as a user gives them, K unscaled.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assumed {
    pub alpha: Formula,
    pub beta: Formula,
    pub gamma: Formula,
    pub delta: Formula,
    pub d: Formula,
    pub k: Formula,
}

impl Assumed {
    /// The constants of each axis, and K for the unit square.
    pub fn enclose(&self, form: &Iterated) -> Result<([Decay; 2], Ball), Refusal> {
        let (mut setting, length) = form.length();
        let formulas = [&self.alpha, &self.beta, &self.gamma, &self.delta, &self.d, &self.k];
        let ids = formulas.map(|formula| setting.translate(formula));
        let [alpha, beta, gamma, delta, d, k] = ids.map(|id| setting.algebra.constant_ball(id, BITS));
        let defined = setting.algebra.guards().is_empty() && !setting.algebra.exhausted();
        if !defined || ![&alpha, &beta, &gamma, &delta, &d, &k].iter().all(|value| value.is_positive()) {
            return Err(Refusal::unproved("the limits must be real, and the assumed constants positive"));
        }
        if !(Ball::pi(BITS).mul_pow2(-1) - &d).is_positive() {
            return Err(Refusal::unproved("the assumed d must be below pi/2"));
        }
        // K·|b - a|^(α + β + γ + δ - 2).
        let exponent = &alpha + &beta + &gamma + &delta - Ball::from_i64(2, BITS);
        let k = k * setting.algebra.constant_ball(length, BITS).abs().pow(&exponent);
        if !k.is_finite() {
            return Err(Refusal::unproved("the outer range may be empty"));
        }
        Ok(([Decay { left: alpha, right: beta, d: d.clone() }, Decay { left: gamma, right: delta, d }], k))
    }

    /// The formula's error bound if the constants are right, and the theorem's closed form.
    pub(super) fn error(
        &self,

        form: &Iterated,
        grid: &Grid,
        budget: &Budget,
    ) -> Result<(Bound, Option<Mag>), Refusal> {
        let (decays, k) = self.enclose(form)?;
        let bounds = error_bounds(&decays, k.magnitude(), grid)?;
        self.check_nodes(form, k.magnitude(), grid, budget)?;
        Ok(bounds)
    }

    /// Fails if, at a node, the integrand is undefined or provably above the assumed bound.
    fn check_nodes(&self, form: &Iterated, k: Mag, grid: &Grid, budget: &Budget) -> Result<(), Refusal> {
        let variables = &[0, 1].map(|axis| &form.problem.ranges[axis].variable[..]);
        let exponents = [[&self.alpha, &self.beta], [&self.gamma, &self.delta]];
        let axes = [(grid.outer_step().to_f64(), grid.outer), (grid.step.to_f64(), grid.inner)];
        for sides in [[0, 0], [0, 1], [1, 0], [1, 1]] {
            let mut chart =
                form.chart(&form.problem.integrand, sides.map(Some)).map_err(Refusal::unproved)?;
            let weights = [0, 1].map(|axis| {
                [sides[axis], 1 - sides[axis]].map(|end| {
                    let exponent = chart.setting.translate(exponents[axis][end]);
                    chart.algebra().sub(Id::ONE, exponent)
                })
            });
            let ratio = chart.weighted(&weights);
            let tape = Tape::of(chart.algebra(), ratio, Purpose::Proof);
            let evaluators = Evaluator::<Fast>::new(chart.algebra(), tape.clone())
                .zip(Evaluator::<Precise>::new(chart.algebra(), tape));
            let (mut fast, mut precise) =
                evaluators.ok_or_else(|| Refusal::unproved("a constant in the formula may be undefined"))?;
            let [outer, inner] = [0, 1].map(|axis| distances(axes[axis].0, axes[axis].1, sides[axis]));
            let (limit, precise_limit) =
                (k.to_f64(), Precise::from_ball(&Ball::new(k.to_float(), Mag::ZERO)));
            for &s in &outer {
                budget.check()?;
                for at in inner.iter().map(|&t| [s, t]) {
                    if fast.run_on(&at.map(Segment::point)).is_ok_and(|ratio| ratio.abs().lower() <= limit) {
                        continue;
                    }
                    let reason = match precise.run_on(&at.map(Segment::point)) {
                        Ok(ratio) if !ratio.abs().sub(&precise_limit).is_positive() => continue,
                        Ok(_) => format!(
                            "the assumed constants are false: the integrand is above their bound at {}",
                            chart.place(&at, variables)
                        ),
                        Err(failure) => {
                            explain_gap(&chart, Gap::new(at.into_iter().collect(), Some(failure)), variables)
                        }
                    };
                    return Err(Refusal::unproved(reason));
                }
            }
        }
        Ok(())
    }
}

/// The nodes on one side, as distances from its end, from the middle outwards.
fn distances(step: f64, cutoffs: Cutoffs, side: usize) -> Vec<f64> {
    let last = [cutoffs.left, cutoffs.right][side];
    let distance = |index: u64| 1.0 / (1.0 + (std::f64::consts::PI * (index as f64 * step).sinh()).exp());
    let indices = (0..last).step_by(last.div_ceil(MAX_CHECKED).max(1) as usize).chain([last]);
    indices.map(|index| distance(index).max(1e-300)).collect()
}
