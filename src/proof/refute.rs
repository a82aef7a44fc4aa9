//! Proves that an integral does not exist (docs/theory/pieces.md, "Refusals that are claims").

use std::sync::Arc;

use super::core::Core;
use super::explain;
use super::plan::malformed;
use super::refusal::{Refusal, Refutation};
use crate::budget::Budget;
use crate::formula::algebra::{Axis, Gauge, Id};
use crate::formula::axes::per_axis;
use crate::formula::point::{Fault, evaluate};
use crate::formula::site::Segment;
use crate::formula::syntax::Formula;
use crate::formula::tape::{Evaluator, Purpose, Tape};
use crate::interval::{Ball, Precise, Real};
use crate::region::fraction::Fraction;
use crate::region::problem::{Limit, Problem, Range, Sense, Value};
use crate::region::wave::{CENTRE, Integrand};
use crate::region::{Bound, Chart, End, Move, Region};

const BITS: u32 = 400;

/// Proves a saved refutation again. `Ok` is the proved refusal, and `Err` says why there is none.
pub(crate) fn replay_refutation(
    problem: &Problem,
    refutation: &Refutation,
    budget: &Budget,
) -> Result<Refusal, Refusal> {
    let mut core = Core::<Precise>::new(problem, true);
    let proved = match refutation {
        Refutation::Undefined { shares, point } => core.undefined_at(shares, point),
        Refutation::Divergent { path, axis } => {
            let region = path.iter().try_fold(Region::whole(problem), |region, (division, index)| {
                budget.check()?;
                let part = region.divide(problem, division).and_then(|parts| parts.into_iter().nth(*index));
                part.ok_or_else(|| malformed("a division does not apply"))
            })?;
            core.patch(&region, budget)?;
            core.divergent(&region, *axis, budget)
        }
    };
    budget.check()?;
    proved.ok_or_else(|| Refusal::unproved("the refutation does not hold"))
}

impl<R: Real> Core<'_, R> {
    fn refuted(&self, refutation: Refutation, reason: String) -> Refusal {
        Refusal { reason, proved: Some(Arc::new((refutation, self.problem().clone()))) }
    }

    /// Proves that a limit or the integrand is not real near a point, whose coordinates follow the problem's ranges.
    pub fn undefined_at(&self, shares: &[Fraction], point: &[Formula]) -> Option<Refusal> {
        let (problem, mut scope) = (self.problem(), parameters(self.problem(), shares)?);
        let Err(Fault::Undefined(formula)) = fault_at(problem, &mut scope, point) else { return None };
        let reason = explain::undefined(problem, &formula, &scope);
        Some(self.refuted(Refutation::Undefined { shares: shares.to_vec(), point: point.to_vec() }, reason))
    }

    /// Proves that |integrand| has no finite integral next to this edge of a region's chart.
    pub fn divergent(&mut self, region: &Region, axis: Axis, budget: &Budget) -> Option<Refusal> {
        let problem = self.problem();
        // That one term of the integrand diverges says nothing of their sum, and symmetric limits may
        // exist where one-sided ones do not.
        let is_claimed = match region.integrand {
            _ if axis >= region.axes() => false,
            Integrand::Typed => problem.sense != Sense::PrincipalValue || is_one_sided(problem, region),
            // A cut may have left the fold, and met a pole that has a principal value of its own.
            Integrand::Folded { .. } => end_at_edge(region).is_some_and(|side| {
                let end = &region.ends[0][side];
                end.is_infinite() || *end == End::Limit(Limit::Finite(0.into()))
            }),
            _ => false,
        };
        let index = is_claimed.then(|| self.patch(region, budget).ok())??;
        let chart = &mut self.prover(index).chart().scratch(budget);
        diverges(problem, region, chart, axis)?;
        let reason = explain::divergent(problem, region, chart, axis);
        Some(self.refuted(Refutation::Divergent { path: region.path(), axis }, reason))
    }
}

/// The end of a single integral's range, 0 or 1, that lies on the edge σ = 0.
fn end_at_edge(region: &Region) -> Option<usize> {
    let side = region.moves.iter().rev().try_fold(0, |side, step| match (step, side) {
        (Move::Power(..) | Move::Exponential(_), _) | (Move::Below(..), 0) => Some(side),
        (&Move::Above(_, at), _) if side == 0 || at == Fraction::ZERO => Some(1 - side),
        _ => None,
    })?;
    // An infinite end lies at s = 0.
    Some(if region.ends[0][1].is_infinite() { 1 - side } else { side })
}

/// Whether the edge of a single integral's region is an end of the problem's range, and not of the whole line.
pub(super) fn is_one_sided(problem: &Problem, region: &Region) -> bool {
    let Range { from, to, .. } = &problem.ranges[0];
    let is_limit =
        |side: usize| matches!(&region.ends[0][side], End::Limit(limit) if limit == from || limit == to);
    region.axes() == 1
        && !(from.is_infinite() && to.is_infinite())
        && end_at_edge(region).is_some_and(is_limit)
}

/// The value of each parameter at its share of its range.
fn parameters<'a>(problem: &'a Problem, shares: &[Fraction]) -> Option<Vec<(&'a str, Ball)>> {
    let mut scope = Vec::new();
    for (index, parameter) in problem.parameters.iter().enumerate() {
        let (share, value) = (shares.get(index).filter(|share| share.rational() <= 1)?, |formula| {
            evaluate(formula, &scope, BITS).ok()
        });
        let value = match &parameter.value {
            Value::Exact(exact) => value(exact)?,
            Value::Between(low, high) => value(low)? + (value(high)? - value(low)?) * share.ball(BITS),
        };
        scope.push((&parameter.name[..], value));
    }
    Some(scope)
}

/// Evaluates the problem as typed. Every step is strict, so its result holds near the point too.
fn fault_at<'a>(
    problem: &'a Problem,
    scope: &mut Vec<(&'a str, Ball)>,
    point: &[Formula],
) -> Result<Ball, Fault> {
    for (index, range) in problem.ranges.iter().enumerate() {
        let [from, to] = [&range.from, &range.to].map(|limit| match limit {
            Limit::Finite(formula) => evaluate(formula, scope, BITS).map(Some),
            _ => Ok(None),
        });
        let ends = [(&range.from, from?), (&range.to, to?)];
        let coordinate =
            point.get(index).and_then(|typed| evaluate(typed, &[], BITS).ok()).ok_or(Fault::Unknown)?;
        let [from, to] = ends.map(|(limit, value)| match value {
            Some(value) => &coordinate - value,
            None => Ball::from_i64(if *limit == Limit::PlusInfinity { -1 } else { 1 }, BITS),
        });
        if !(from * to).is_negative() {
            return Err(Fault::Unknown);
        }
        scope.push((&range.variable, coordinate));
    }
    evaluate(&problem.integrand, scope, BITS)
}

fn diverges(problem: &Problem, region: &Region, chart: &mut Chart, axis: Axis) -> Option<()> {
    // 1/(σ·Λ) has no finite integral, so neither has a function that stays above a multiple of it.
    let (value, algebra) = (chart.value, chart.algebra());
    let [distance, depth] = algebra.gauge_factors(Gauge { power: Id::ONE, depth: Id::ONE }, axis);
    let ratio = algebra.product(&[distance.0, depth.0, value]);
    // A cut can lie outside the limits, so the witness must be shown to lie between them.
    let mut inside: Vec<Id> = chart
        .point
        .into_iter()
        .enumerate()
        .map(|(axis, at)| inside(chart, region.range(problem, axis), at))
        .collect();
    if let Some(centre) = chart.setting.value_of(CENTRE) {
        let (point, algebra) = (chart.point[0], chart.algebra());
        let offset = algebra.sub(point, centre);
        let mirrored = algebra.sub(centre, offset);
        inside.push(self::inside(chart, region.range(problem, 0), mirrored));
    }
    let algebra = chart.algebra();
    let mut evaluator = |id| {
        let tape = Tape::of(algebra, id, Purpose::Proof);
        Evaluator::<Precise>::new(algebra, tape)
    };
    let (mut ratio, mut inside) =
        (evaluator(ratio)?, inside.into_iter().map(evaluator).collect::<Option<Vec<_>>>()?);
    let mut boxes =
        [1e-3, 1e-12, 1e-250].into_iter().flat_map(|upper| [0.3, 0.7].map(|across| (upper, across)));
    let is_witness = |(upper, across): (f64, f64)| {
        let side = |own| {
            if own == axis {
                Segment { lower: 0.0, upper }
            } else {
                Segment { lower: across, upper: across + 1e-6 }
            }
        };
        let witness = per_axis(region.axes(), side);
        ratio.run_on(&witness).is_ok_and(|ratio| !ratio.holds_zero())
            && inside.iter_mut().all(|inside| inside.run_on(&witness).is_ok_and(Precise::is_nonnegative))
    };
    boxes.any(is_witness).then_some(())
}

/// An expression that is negative wherever `at` is outside the range.
fn inside(chart: &mut Chart, range: &Range, at: Id) -> Id {
    let [from, to] = [&range.from, &range.to].map(|limit| match chart.setting.limit(limit) {
        Bound::Finite(end) => chart.algebra().sub(at, end),
        Bound::Infinite(sign) => chart.algebra().number(-sign),
    });
    let product = chart.algebra().product(&[Id::MINUS_ONE, from, to]);
    chart.algebra().factor(product)
}
