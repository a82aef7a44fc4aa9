//! Says in words where a proof failed. No conclusion rests on it.

use super::cover::Gap;
use super::refusal::Refusal;
use super::refute::is_one_sided;
use super::sinc::{Part, Sinc};
use crate::formula::algebra::{Axis, Condition, Func, Id};
use crate::formula::axes::{per_axis, replaced};
use crate::formula::syntax::{Formula, Node};
use crate::formula::text::excerpt;
use crate::interval::{Ball, Real};
use crate::region::problem::{Problem, Sense};
use crate::region::wave::Integrand;
use crate::region::{Chart, Move, Region, TOO_LARGE};

/// Names the subexpression and the place at which a covering failed.
pub(crate) fn explain_gap(chart: &Chart, gap: Gap, variables: &[&str]) -> String {
    if chart.setting.algebra.exhausted() {
        return TOO_LARGE.to_owned();
    }
    if gap.guard.is_none() && chart.locate(&per_axis(gap.at.len(), |_| 0.4), 400).iter().any(Option::is_none)
    {
        return "a limit is too large to evaluate, or may not be real".to_owned();
    }
    let place = chart.place(&gap.at, variables);
    let guard = gap.guard.and_then(|index| chart.setting.algebra.guards().get(index).cloned());
    let Some((condition, origin)) = guard.and_then(|guard| Some((guard.condition, guard.origin?))) else {
        if gap.varies == 0 {
            return "a constant in the formula is too large to evaluate, or may not be real".to_owned();
        }
        return format!("no finite bound was found for the integrand near {place}");
    };
    let quoted = |formula: &Formula| excerpt(&formula.to_string());
    match (origin.node(), origin.node().children().next().map(quoted), condition) {
        (Node::Recip(_), Some(a), _)
        | (Node::Power(..) | Node::Call(Func::Log, _), Some(a), Condition::NonZero) => {
            format!("`{a}` may vanish near {place}")
        }
        (Node::Power(..) | Node::Call(Func::Log | Func::Sqrt, _), Some(a), Condition::NonNegative) => {
            format!("`{a}` may be negative near {place}")
        }
        _ => format!("`{}` may be singular near {place}", quoted(&origin)),
    }
}

impl<R: Real> Sinc<'_, R> {
    /// As [`explain_gap`], for the part with this index.
    pub fn explain(&self, (index, gap): (usize, Gap)) -> Refusal {
        let Part { prover, sides } = &self.parts[index];
        let variables = [0, 1].map(|axis| if sides[axis].is_some() { self.variables[axis] } else { "" });
        Refusal::unproved(explain_gap(&prover.chart(), gap, &variables))
    }
}

/// The refusal for an edge with no integrable bound, where divergence is not proved either.
pub(crate) fn not_integrable(problem: &Problem, region: &Region, chart: &mut Chart, axis: Axis) -> Refusal {
    if let Integrand::Derived { story, .. } = &region.integrand {
        return Refusal::unproved(format!(
            "no integrable bound was found for a part of the integrand: {story}"
        ));
    }
    let behaviour = behaviour(problem, region, chart, axis);
    let claim = if problem.sense == Sense::Absolute { "absolute convergence" } else { "convergence" };
    Refusal::unproved(format!(
        "the best bound found for the integrand {behaviour}, which does not show {claim}"
    ))
}

/// The reason for a refusal whose `formula` is not real where the names have the values of the `scope`.
pub(super) fn undefined(problem: &Problem, formula: &Formula, scope: &[(&str, Ball)]) -> String {
    let coordinates = &scope[problem.parameters.len()..];
    let varies = coordinates.iter().any(|(name, _)| formula.mentions(name));
    let place = if varies {
        format!(" near {}", Chart::coordinates(coordinates.iter().map(|(name, at)| (*name, Some(at)))))
    } else {
        String::new()
    };

    format!("`{}` is not real{place}{}", excerpt(&formula.to_string()), some_values(problem))
}

/// The reason for a refusal whose integrand is too large next to this edge.
pub(super) fn divergent(problem: &Problem, region: &Region, chart: &mut Chart, axis: Axis) -> String {
    let (behaviour, values) = (behaviour(problem, region, chart, axis), some_values(problem));
    let reason = match problem.sense {
        _ if region.integrand != Integrand::Typed => {
            format!("the sum of both sides {behaviour}, so there is no principal value{values}")
        }
        Sense::Absolute => {
            format!("the integrand {behaviour}, so the integral does not converge absolutely{values}")
        }
        _ => format!("the integrand {behaviour}, so the integral has no limit there{values}"),
    };
    let may_cancel =
        problem.sense != Sense::PrincipalValue && region.axes() == 1 && !is_one_sided(problem, region);
    if may_cancel { reason + "; if two sides cancel, --pv takes the principal value" } else { reason }
}

/// For example "behaves like x^-1 at x = 0".
fn behaviour(problem: &Problem, region: &Region, chart: &mut Chart, axis: Axis) -> String {
    let (variables, at) =
        (&region.variables(problem), &replaced(per_axis(region.axes(), |_| 0.5), axis, 0.0));
    let (value, coordinate) = (chart.value, chart.point[axis]);
    let place = chart.place(at, &variables[..=axis]);
    let algebra = chart.algebra();
    let gauge = algebra.gauge_of(value, axis);
    let affine = region.moves.iter().all(|step| matches!(step, Move::Below(..) | Move::Above(..)));
    // At an infinite end, σ^p·dσ is x^(-p-2)·dx.
    let (two, infinite) = (algebra.number(2), algebra.wild(coordinate) & (1 << axis) != 0);
    let power = if infinite {
        algebra.combine([(gauge.power, &(-1).into()), (two, &(-1).into())])
    } else {
        gauge.power
    };
    let tame = |factor: &(Id, Id)| algebra.gauge_axis(factor.0).is_some() || algebra.wild(factor.0) == 0;
    let is_flat = algebra.flat(value) & (1 << axis) != 0;
    let plain = affine && !is_flat && algebra.factors(value).1.iter().all(tame);
    match algebra.spell(power, variables).zip(algebra.spell(gauge.depth, variables)).filter(|_| plain) {
        Some((power, depth)) => {
            let name = variables[axis];
            let at_zero = infinite || place.ends_with(&format!("{name} = 0"));
            let base = if at_zero { name.to_owned() } else { "distance".to_owned() };
            let log = if gauge.depth == Id::ZERO { String::new() } else { format!("*|log({base})|^{depth}") };
            format!("behaves like {base}^{power}{log} at {place}")
        }
        None => format!("is too large near {}", chart.place(at, variables)),
    }
}

/// A refusal need not hold for all of a parameter's range.
fn some_values(problem: &Problem) -> &'static str {
    if problem.ranged_parameters().next().is_some() { " for some values of the parameters" } else { "" }
}
