//! Integrals in the paper's form, y = A..q(x) with A = q(a) or q(b), and their charts.

mod sizes;

use super::problem::{Limit, Problem, Range};
use super::{Chart, Setting, Share};
use crate::budget::{Budget, Stop};
use crate::formula::algebra::{Axis, Expr, Ground, Id};
use crate::formula::axes::per_axis;
use crate::formula::syntax::Formula;
use crate::rule::sinc::Direction;

/// A chart serves up to σ = 1/2, and must agree with the integrand a little beyond.
const REACH: f64 = 0.5625;

/// 0 for the half of an axis next to its start, 1 for the other.
pub(crate) type Side = usize;

/// The limits of an integral in the paper's form.
pub(crate) struct Iterated<'a> {
    pub problem: &'a Problem,
    pub shares: Vec<Share>,
    /// Whether this is the check of a certificate.
    pub confirm: bool,
    stop: Stop,
    pub ends: [&'a Formula; 2],
    inner: &'a str,
    constant: &'a Formula,
    pub curve: &'a Formula,
    /// -1 if the inner range starts at the curve.
    pub sign: i32,
    pub direction: Direction,
}

fn finite_limits(range: &Range) -> Result<[&Formula; 2], String> {
    match (&range.from, &range.to) {
        (Limit::Finite(from), Limit::Finite(to)) => Ok([from, to]),
        _ => Err("the Sinc formulas need finite limits".to_owned()),
    }
}

impl<'a> Iterated<'a> {
    /// Fails with the reason unless the curve's distance from the constant limit has, at one end, the
    /// form σ^p·r with p > 0. It tends to 0 there once [`Self::curve_chart`] is shown bounded.
    pub fn new(
        problem: &'a Problem,
        shares: &[Share],
        confirm: bool,
        budget: &Budget,
    ) -> Result<Self, String> {
        let [outer, inner] = &problem.ranges[..] else {
            return Err("the Sinc formulas take one range or two".to_owned());
        };
        let (ends, [from, to]) = (finite_limits(outer)?, finite_limits(inner)?);
        let (constant, curve, sign) = match [from, to].map(|limit| limit.mentions(&outer.variable)) {
            [false, true] => (from, to, 1),
            [true, false] => (to, from, -1),
            _ => return Err("the Sinc formulas need one constant inner limit and one curved".to_owned()),
        };
        let (shares, inner, direction) = (shares.to_vec(), &inner.variable[..], Direction::Increasing);
        let mut form = Self {
            problem,
            shares,
            confirm,
            stop: budget.stop(),
            ends,
            inner,
            constant,
            curve,
            sign,
            direction,
        };
        for (side, direction) in [(0, Direction::Increasing), (1, Direction::Decreasing)] {
            let (mut setting, gap) = form.gap(side);
            let algebra = &mut setting.algebra;
            if gap == Id::ZERO || algebra.known_sign(algebra.gauge_of(gap, 0).power) == Some(1) {
                form.direction = direction;
                return Ok(form);
            }
        }
        Err(format!(
            "the Sinc formulas need `{constant}` to be the value of `{curve}` at an end of the outer range"
        ))
    }

    pub fn setting(&self) -> Setting<'a> {
        Setting::new(
            self.problem,
            &self.shares,
            Ground { axes: 2, reach: REACH, confirm: self.confirm, stop: self.stop.clone() },
        )
    }

    /// The point of the outer range at distance σ from one end, and the length of the range.
    fn point(&self, setting: &mut Setting, axis: Axis, side: Side) -> (Id, Id) {
        let ends = self.ends.map(|end| setting.translate(end));
        let algebra = &mut setting.algebra;
        let distance = algebra.leaf(Expr::Distance(axis));
        (algebra.between(ends[side], ends[1 - side], distance), algebra.sub(ends[1], ends[0]))
    }

    /// q(x) - A in endpoint form.
    fn gap(&self, side: Side) -> (Setting<'a>, Id) {
        let mut setting = self.setting();
        let (x, _) = self.point(&mut setting, 0, side);
        let (constant, curve) = (
            setting.translate(self.constant),
            setting.translate_at(self.curve, &self.problem.ranges[0].variable, x),
        );
        let gap = setting.algebra.sub(curve, constant);
        let gap = setting.algebra.factor(gap);
        (setting, gap)
    }

    /// The r of q(x) - A = σ^p·Λ^k·r. Where it is analytic and bounded, q is analytic.
    pub fn curve_chart(&self, side: Side) -> Result<Chart<'a>, &'static str> {
        let (mut setting, gap) = self.gap(side);
        let (x, _) = self.point(&mut setting, 0, side);
        let algebra = &mut setting.algebra;
        let value = algebra.keeping(gap, |algebra, base| algebra.gauge_axis(base).is_none());
        Chart { setting, value, point: per_axis(2, |axis| [x, Id::ZERO][axis]) }.within_limits()
    }

    /// `integrand` at x(s) and y = q(x(t)), with the Jacobian of each axis that has a side.
    pub fn chart(&self, integrand: &Formula, sides: [Option<Side>; 2]) -> Result<Chart<'a>, &'static str> {
        let (mut setting, outer) = (self.setting(), &self.problem.ranges[0].variable[..]);
        let [first, second] = [0, 1].map(|axis| sides[axis].map(|side| self.point(&mut setting, axis, side)));
        let (mut point, mut factors) = (per_axis(2, |_| Id::ZERO), Vec::new());
        if let Some((w, length)) = second {
            point[1] = setting.translate_at(self.curve, outer, w);
            let slope = setting.slope(self.curve, outer, w).ok_or("the curved limit has no derivative")?;
            factors.extend([length, slope, setting.algebra.number(self.sign)]);
            setting.bind(self.inner, point[1]);
        }
        if let Some((x, length)) = first {
            point[0] = x;
            factors.push(length);
            setting.bind(outer, x);
        }
        factors.push(setting.translate(integrand));
        let value = setting.algebra.product(&factors);
        let value = setting.algebra.factor(value);
        Chart { setting, value, point }.within_limits()
    }
}
