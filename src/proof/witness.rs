//! The second witness: each piece's form must agree with the integrand as typed, at a few inner points.
//!
//! The typed side uses plain balls and nothing of the algebra. It can only reject, so a fault here
//! cannot make a false claim pass.

use super::prover::Prover;
use crate::formula::site::Segment;
use rug::Rational;

use super::refusal::Refusal;
use crate::formula::algebra::Expr;
use crate::formula::axes::members;
use crate::formula::point::{Fault, evaluate};
use crate::formula::syntax::Formula;
use crate::interval::{Ball, Mag, Real};
use crate::region::iterated::{Iterated, Side};
use crate::region::problem::{Limit, Problem, Value};
use crate::region::wave::Integrand;
use crate::region::{Chart, End, Move, Region, Root, Share};

const BITS: u32 = 256;
const BISECTIONS: usize = 90;
const NESTED_NODES: usize = 2000;
/// Each axis takes these in turn, from a different start. All lie within the reach of a Sinc chart.
const PLACES: [f64; 5] = [0.4713, 0.0837, 0.3121, 0.1979, 0.5309];
const POINTS: usize = 3;

type Scope<'a> = Vec<(&'a str, Ball)>;

fn number(value: impl Into<Rational>) -> Ball {
    Ball::from_rational(&value.into(), BITS)
}

/// Compares a chart with `typed`, which gets the parameters and the point of the unit cube.
fn compare<'a>(
    problem: &'a Problem,
    shares: &[Share],
    chart: &Chart,
    verbatim: impl Fn(&[Ball]) -> Option<Ball>,
    typed: impl Fn(Scope<'a>, Vec<Ball>) -> Result<Ball, Fault>,
) -> Result<(), Refusal> {
    let algebra = &chart.setting.algebra;
    for round in 0..POINTS {
        let place = |index: usize| Ball::from_f64(PLACES[(round + 2 * index) % PLACES.len()], BITS);
        let point: Vec<Ball> = (0..algebra.axes()).map(place).collect();
        let Ok(scope) = parameters(problem, shares, place) else { continue };
        let distances = point
            .iter()
            .enumerate()
            .filter_map(|(axis, at)| Some((algebra.find(&Expr::Distance(axis))?, at.clone())));
        let ranged =
            scope.iter().filter_map(|(name, value)| Some((chart.setting.value_of(name)?, value.clone())));
        let variables: Vec<_> =
            ranged.filter(|pair| matches!(algebra.expr(pair.0), Expr::Unknown(_))).chain(distances).collect();
        let form = algebra.enclose(chart.value, &number(0), &variables).or_else(|| verbatim(&point));
        let agrees = match (typed(scope, point), form) {
            (Ok(typed), Some(form)) => typed.overlaps(&form),
            (Err(Fault::Undefined(_)), _) => false,
            _ => true,
        };
        if !agrees {
            return Err(Refusal::unproved(
                "a piece's form differs from the integrand as typed, or that is not real there",
            ));
        }
    }
    Ok(())
}

fn parameters<'a>(
    problem: &'a Problem,
    shares: &[Share],
    place: impl Fn(usize) -> Ball,
) -> Result<Scope<'a>, Fault> {
    let mut scope = Scope::new();
    for (parameter, share) in problem.parameters.iter().zip(shares) {
        let value = match &parameter.value {
            Value::Exact(value) => evaluate(value, &scope, BITS)?,
            Value::Between(low, high) => {
                let (low, high) = (evaluate(low, &scope, BITS)?, evaluate(high, &scope, BITS)?);
                (high - &low) * (number(share.index) + place(scope.len())).mul_pow2(-i64::from(share.level))
                    + low
            }
        };
        scope.push((&parameter.name, value));
    }
    Ok(scope)
}

pub(super) fn check_patch<R: Real>(
    problem: &Problem,
    region: &Region,
    prover: &Prover<R>,
) -> Result<(), Refusal> {
    let verbatim = |point: &[Ball]| {
        let point: Vec<_> = point.iter().map(|at| Segment::point(at.mid().to_f64())).collect();
        let range =
            (region.integrand == Integrand::Verbatim).then(|| prover.range(&prover.unweighted(), &point));
        range?.ok().map(|(_, range)| range.to_ball())
    };
    let chart = &prover.chart().clone();
    compare(problem, &region.shares, chart, verbatim, |mut scope, mut point| {
        let (variables, mut jacobian) = (region.variables(problem), number(1));
        if let Integrand::Rest(wave) = &region.integrand {
            scope.push((variables[0], number(wave.start) / &point[0]));
            let [whole, harmonics] =
                [&problem.integrand, &wave.whole].map(|formula| evaluate(formula, &scope, BITS));
            return if whole?.overlaps(&harmonics?) {
                evaluate(&wave.amplitude, &scope, BITS)
            } else {
                Err(Fault::Undefined(wave.whole.clone()))
            };
        }
        for step in region.moves.iter().rev() {
            jacobian = jacobian * apply(step, &mut point);
        }
        for (axis, (ends, s)) in region.ends.iter().zip(point).enumerate() {
            let unit = region.inner_unit.as_ref().filter(|_| axis + 1 == region.axes());
            let unit = unit.map_or(Ok(number(1)), |unit| evaluate(unit, &scope, BITS))?;
            let (x, slope) = stretch(ends, variables[axis], &scope, &unit, &s)?;
            // A cell without area asks nothing of what lies inside it.
            if slope.holds_zero() {
                return Err(Fault::Unknown);
            }
            jacobian = jacobian * slope;
            scope.push((variables[axis], x));
        }
        let value = match &region.integrand {
            Integrand::Arches(wave) => {
                let (x, arch) = (scope[scope.len() - 1].1.clone(), evaluate(&wave.arch(), &scope, BITS)?);
                let mut sum = number(0);
                for (index, weight) in wave.weights().into_iter().enumerate() {
                    let moved = [&scope[..], &[(variables[0], &x + &arch * number(index))]].concat();
                    sum = sum + evaluate(&wave.formula(variables[0]), &moved, BITS)? * number(weight);
                }
                sum
            }
            _ => evaluate(region.formula(problem), &scope, BITS)?,
        };
        Ok(value * jacobian)
    })
}

/// Moves the point, and returns the Jacobian.
fn apply(step: &Move, point: &mut [Ball]) -> Ball {
    let (axis, moved, slope) = match *step {
        Move::Below(axis, at) => (axis, at.ball(BITS) * &point[axis], at.ball(BITS)),
        Move::Above(axis, at) => (
            axis,
            at.ball(BITS) + (number(1) - at.ball(BITS)) * (number(1) - &point[axis]),
            number(1) - at.ball(BITS),
        ),
        Move::Power(axis, degree) => {
            (axis, point[axis].powi(degree.into()), point[axis].powi(i64::from(degree) - 1) * number(degree))
        }
        Move::Exponential(axis) => {
            let moved = (number(1) - point[axis].recip()).exp();
            (axis, moved.clone(), moved / point[axis].square())
        }
        Move::Wedge { lead, others } => {
            members(others).for_each(|axis| point[axis] = &point[axis] * &point[lead]);
            return point[lead].powi(others.count_ones().into());
        }
    };
    point[axis] = moved;
    slope
}

/// The point at `s` of a range, and the factor that the substitution brings.
fn stretch<'a>(
    ends: &'a [End; 2],
    variable: &'a str,
    scope: &Scope<'a>,
    unit: &Ball,
    s: &Ball,
) -> Result<(Ball, Ball), Fault> {
    let [from, to] = ends.each_ref().map(|end| match end {
        End::Limit(Limit::Finite(formula)) => evaluate(formula, scope, BITS),
        End::Root(root) => bisect(root, variable, scope),
        End::Limit(infinity) => Ok(if *infinity == Limit::PlusInfinity { unit.clone() } else { -unit }),
    });
    let (from, to, reach) = (from?, to?, s.recip() - number(1));
    Ok(match ends.each_ref().map(End::is_infinite) {
        [false, false] => (&from + (&to - &from) * s, to - from),
        [false, true] => (from + &to * reach, to / s.square()),
        [true, false] => (to + &from * reach, -from / s.square()),
        _ => return Err(Fault::Unknown),
    })
}

fn bisect<'a>(root: &'a Root, variable: &'a str, scope: &Scope<'a>) -> Result<Ball, Fault> {
    let at = |x: &Ball| {
        let mut scope = [&scope[..], &[(variable, x.clone())]].concat();
        if let Some((name, curve)) = root.along.as_deref() {
            scope.push((name, bisect(curve, name, &scope)?));
        }
        evaluate(&root.zero_of, &scope, BITS)
    };
    let mut ends = [evaluate(&root.between[0], scope, BITS)?, evaluate(&root.between[1], scope, BITS)?];
    let first = at(&ends[0])?;
    // Each step along a curve is itself a bisection, so a long equation gets fewer.
    let nested = |along: &(String, Root)| NESTED_NODES / (nodes(&root.zero_of) + nodes(&along.1.zero_of));
    for _ in 0..root.along.as_deref().map_or(BISECTIONS, nested).min(BISECTIONS) {
        let middle = (&ends[0] + &ends[1]).mul_pow2(-1);
        match at(&middle)? * &first {
            product if product.holds_zero() => break,
            product => ends[usize::from(product.is_negative())] = middle,
        }
    }
    Ok(ends[0].hull(&ends[1]))
}

fn nodes(formula: &Formula) -> usize {
    1 + formula.node().children().map(nodes).sum::<usize>()
}

/// A corner of the Sinc formula's square, or one factor at one end. `terms` are the products, if separated.
pub(super) fn check_sinc(
    form: &Iterated,
    formula: &Formula,
    sides: [Option<Side>; 2],
    terms: &[[Formula; 2]],
    chart: &Chart,
) -> Result<(), Refusal> {
    let problem = form.problem;
    compare(
        problem,
        &form.shares,
        chart,
        |_| None,
        |mut scope, point| {
            let [x, y] = [0, 1].map(|axis| &problem.ranges[axis].variable[..]);
            let ends = [evaluate(form.ends[0], &scope, BITS)?, evaluate(form.ends[1], &scope, BITS)?];
            let length =
                Some(&ends[1] - &ends[0]).filter(|length| !length.holds_zero()).ok_or(Fault::Unknown)?;
            let [s, t] = [0, 1].map(|axis| {
                let side = sides[axis].unwrap_or(0);
                &ends[side] + (&ends[1 - side] - &ends[side]) * &point[axis]
            });
            let curve = |at: Ball| evaluate(form.curve, &[&scope[..], &[(x, at)]].concat(), BITS);
            // Two central differences, whose gap stands for the error of the finer.
            let [coarse, fine] = [-50, -60].map(|size| {
                let step = length.mul_pow2(size);
                Ok::<_, Fault>((curve(&t + &step)? - curve(&t - &step)?) / step.mul_pow2(1))
            });
            let (fine, height) = (fine?, curve(t)?);
            let slope = fine.widened((coarse? - &fine).magnitude() + fine.magnitude() * Mag::pow2(-100));
            scope.extend([(x, s), (y, height)]);
            let mut sum = number(0);
            for [first, second] in terms {
                sum = sum + evaluate(first, &scope, BITS)? * evaluate(second, &scope, BITS)?;
            }
            if !terms.is_empty() && !sum.overlaps(&evaluate(&problem.integrand, &scope, BITS)?) {
                return Err(Fault::Undefined(formula.clone()));
            }
            let factors = [length.clone(), length * slope * number(form.sign)];
            let jacobian = factors
                .iter()
                .zip(sides)
                .filter(|pair| pair.1.is_some())
                .fold(number(1), |all, pair| all * pair.0);
            Ok(evaluate(formula, &scope, BITS)? * jacobian)
        },
    )
}
