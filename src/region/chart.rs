//! The integrand of a region on the unit cube, Jacobian included, in endpoint form.

mod decide;

use self::decide::{Decided, decided};
use super::division::Move;
use super::part::Region;
use super::problem::Problem;
use super::setting::{Bound, Setting};
use super::wave::{CENTRE, Integrand};
use crate::budget::{Budget, Stop};
use crate::formula::algebra::{Algebra, Expr, Func, Ground, Id};
use crate::formula::axes::{PerAxis, members, per_axis};
use crate::formula::exact::Exact;

pub(crate) const TOO_LARGE: &str = "the formula's exact algebra is too large";

/// A function on the unit cube. The core lends its own only to be read or copied.
#[derive(Clone)]
pub(crate) struct Chart<'a> {
    pub setting: Setting<'a>,
    pub value: Id,
    /// The user's variables, as functions on the cube.
    pub point: PerAxis<Id>,
}

impl<'a> Chart<'a> {
    /// `confirm` has each sign confirmed in MPFR. Fails with the reason.
    pub fn new(
        problem: &'a Problem,
        region: &Region,
        confirm: bool,
        budget: &Budget,
    ) -> Result<Self, &'static str> {
        const BOTH_INFINITE: &str = "a range starts and ends at infinity, with no finite point between";
        let ground = Ground { axes: region.axes(), reach: 1.0, confirm, stop: budget.stop() };
        let mut setting = Setting::new(problem, &region.shares, ground);
        setting.algebra.centres = region.is_centred;
        if let Integrand::Rest(wave) = &region.integrand {
            let (value, x) = wave.amplitude_form(&mut setting, problem);
            return Self { setting, value, point: per_axis(1, |_| x) }.within_limits();
        }
        if region.integrand == Integrand::Verbatim {
            // It has tapes, and no form.
            return Ok(Self {
                setting,
                value: Id::EXHAUSTED,
                point: per_axis(region.axes(), |_| Id::EXHAUSTED),
            });
        }
        let variables = region.variables(problem);
        let centre = match &region.integrand {
            Integrand::Folded { centre, .. } => {
                let place = setting.end(centre, variables[0]).and_then(Bound::finite);
                Some(place.ok_or("a pole is not the one zero of its equation")?)
            }
            Integrand::Bounded(_) => return Err("a part that is only bounded has no chart"),
            _ => None,
        };
        let (shares, mut jacobian) = unit_map(&mut setting.algebra, &region.moves);
        let mut point = per_axis(region.axes(), |_| Id::ZERO);
        let Decided::Integrand(integrand) = decided(problem, region) else {
            return Self { setting, value: Id::ZERO, point }.within_limits();
        };
        for (axis, ends) in region.ends.iter().enumerate() {
            let [from, to] = ends.each_ref().map(|end| setting.end(end, variables[axis]));
            let ends = from.zip(to).ok_or("a cut is not the one zero of its equation")?;
            let unit = region.inner_unit.as_ref().filter(|_| axis + 1 == region.axes());
            let unit = unit.map_or(Id::ONE, |unit| setting.positive(unit));
            let (x, width) = setting.stretch(ends.into(), unit, shares[axis]).ok_or(BOTH_INFINITE)?;
            point[axis] = x;
            jacobian.push(width);
            setting.bind(variables[axis], x);
            // An empty range asks nothing of the limits inside it, unless the user had them outside.
            if width == Id::ZERO && !region.is_reordered {
                break;
            }
        }
        // A region without area asks nothing of the integrand.
        let empty = jacobian.iter().any(|&factor| setting.algebra.is_zero(factor));
        if let Some(centre) = centre {
            setting.bind(CENTRE, centre);
            point[0] = setting.algebra.add(centre, point[0]);
        }
        jacobian.push(match &region.integrand {
            _ if empty => Id::ZERO,
            Integrand::Arches(wave) => wave.arches(&mut setting, variables[0], point[0]),
            _ => setting.translate(&integrand),
        });
        let value = setting.algebra.product(&jacobian);
        let value = if setting.algebra.wild(value) == 0 { value } else { setting.algebra.factor(value) };
        Self { setting, value, point }.within_limits()
    }

    /// What is built on a finished chart is short, and must still be possible after a stop.
    pub(super) fn within_limits(mut self) -> Result<Self, &'static str> {
        self.setting.algebra.heed(Stop::default());
        if self.setting.algebra.exhausted() { Err(TOO_LARGE) } else { Ok(self) }
    }

    /// A copy to try things on.
    pub fn scratch(&self, budget: &Budget) -> Self {
        let mut copy = self.clone();
        copy.setting.algebra.heed(budget.stop());
        copy
    }

    pub fn algebra(&mut self) -> &mut Algebra {
        &mut self.setting.algebra
    }

    /// The value times σ^near·(1 - σ)^far, for a pair of exponents on each axis.
    pub fn weighted(&mut self, exponents: &[[Id; 2]]) -> Id {
        if exponents.iter().all(|pair| *pair == [Id::ZERO; 2]) {
            return self.value;
        }
        let algebra = &mut self.setting.algebra;
        let mut powers = vec![(self.value, Id::ONE)];
        for (axis, &[near, far]) in exponents.iter().enumerate() {
            let distance = algebra.leaf(Expr::Distance(axis));
            powers.push((distance, near));
            if far != Id::ZERO {
                powers.push((algebra.sub(Id::ONE, distance), far));
            }
        }
        algebra.powers(&powers)
    }
}

/// The point of the cell's unit cube that a point is moved to, and the factors of the Jacobian.
fn unit_map(algebra: &mut Algebra, moves: &[Move]) -> (PerAxis<Id>, Vec<Id>) {
    let mut point = per_axis(algebra.axes(), |axis| algebra.leaf(Expr::Distance(axis)));
    let mut jacobian = Vec::new();
    for &step in moves.iter().rev() {
        match step {
            Move::Below(axis, at) => {
                point[axis] = algebra.scale(point[axis], &at.rational().into());
                jacobian.push(algebra.number(at.rational()));
            }
            Move::Above(axis, at) => {
                let width = Exact::from(1u32 - at.rational());
                let offset = algebra.scale(point[axis], &width);
                point[axis] = algebra.sub(Id::ONE, offset);
                jacobian.push(algebra.number(width));
            }
            Move::Power(axis, degree) => {
                let (whole, lowered) = (algebra.number(degree), algebra.number(degree - 1));
                jacobian.extend([whole, algebra.power(point[axis], lowered)]);
                point[axis] = algebra.power(point[axis], whole);
            }
            Move::Exponential(axis) => {
                let inverse = algebra.power(point[axis], Id::MINUS_ONE);
                let exponent = algebra.sub(Id::ONE, inverse);
                point[axis] = algebra.call(Func::Exp, exponent);
                jacobian.extend([point[axis], inverse, inverse]);
            }
            Move::Wedge { lead, others } => {
                for axis in members(others) {
                    jacobian.push(point[lead]);
                    point[axis] = algebra.mul(point[lead], point[axis]);
                }
            }
        }
    }
    (point, jacobian)
}
