//! The integrand of a region on the unit square, Jacobian included, in endpoint form.

use rug::Rational;

use super::problem::{Limit, Problem, Value};
use super::wave::Integrand;
use super::{End, Move, Region, Root, Share};
use crate::formula::algebra::{Algebra, Axis, Condition, Expr, Func, Id};
use crate::formula::exact::Exact;
use crate::formula::form::Memory;
use crate::formula::syntax::Formula;

pub(crate) const TOO_LARGE: &str = "the formula's exact algebra is too large";

/// An algebra, and the values of the names bound so far.
pub(crate) struct Setting<'a> {
    pub algebra: Algebra,
    scope: Vec<(&'a str, Id)>,
}

impl<'a> Setting<'a> {
    /// Binds the parameters.
    pub fn new(problem: &'a Problem, shares: &[Share], forms: Memory) -> Self {
        let mut setting = Self { algebra: Algebra::new(forms), scope: Vec::new() };
        for (parameter, share) in problem.parameters.iter().zip(shares) {
            let value = match &parameter.value {
                Value::Exact(value) => setting.translate(value),
                Value::Between(low, high) => {
                    let (low, high) = (setting.translate(low), setting.translate(high));
                    let algebra = &mut setting.algebra;
                    let ends = [share.index, share.index + 1].map(|index| {
                        let part = algebra.number(Rational::from(index) >> share.level);
                        algebra.between(low, high, part)
                    });
                    if low == high { low } else { algebra.parameter(&parameter.name, ends) }
                }
            };
            setting.bind(&parameter.name, value);
        }
        setting
    }

    pub fn bind(&mut self, name: &'a str, value: Id) {
        self.scope.push((name, value));
    }

    pub fn translate(&mut self, formula: &Formula) -> Id {
        self.algebra.translate(formula, &self.scope)
    }

    /// Translates with one more name bound.
    pub fn translate_at(&mut self, formula: &Formula, name: &'a str, value: Id) -> Id {
        self.bind(name, value);
        let result = self.translate(formula);
        self.scope.pop();
        result
    }

    pub fn limit(&mut self, limit: &Limit) -> Bound {
        match limit {
            Limit::MinusInfinity => Bound::Infinite(-1),
            Limit::Finite(formula) => Bound::Finite(self.translate(formula)),
            Limit::PlusInfinity => Bound::Infinite(1),
        }
    }

    /// To be called before any variable of integration is bound.
    pub fn end(&mut self, end: &End, variable: &'a str) -> Option<Bound> {
        match end {
            End::Limit(limit) => Some(self.limit(limit)),
            End::Root(root) => self.root(root, variable).map(Bound::Finite),
        }
    }

    fn root(&mut self, root: &Root, variable: &'a str) -> Option<Id> {
        let (mark, free) = (self.algebra.mark(), self.algebra.leaf(Expr::Free(0)));
        let equation = self.translate_at(&root.zero_of, variable, free);
        let [low, high] = root.between.each_ref().map(|end| self.translate(end));
        let ends = [self.algebra.as_number(low)?.clone(), self.algebra.as_number(high)?.clone()];
        self.algebra.root(equation, ends, mark)
    }

    /// A formula's value, with the guards that make it positive.
    fn positive(&mut self, formula: &Formula) -> Id {
        let value = self.translate(formula);
        self.algebra.impose(value, Condition::NonZero);
        self.algebra.impose(value, Condition::NonNegative);
        value
    }

    /// The point at `share` of a range, and the factor that the change of variable brings.
    fn stretch(&mut self, ends: [Bound; 2], unit: Id, share: Id) -> Option<(Id, Id)> {
        let algebra = &mut self.algebra;
        let (start, direction, sign) = match ends {
            [Bound::Finite(from), Bound::Finite(to)] => {
                return Some((algebra.between(from, to, share), algebra.sub(to, from)));
            }
            [Bound::Finite(start), Bound::Infinite(direction)] => (start, direction, direction),
            [Bound::Infinite(direction), Bound::Finite(start)] => (start, direction, -direction),
            _ => return None,
        };
        // start ± unit·(1 - s)/s puts the infinite end at s = 0.
        let (inverse, rest) = (algebra.power(share, Id::MINUS_ONE), algebra.sub(Id::ONE, share));
        let (direction, sign) = (algebra.number(direction), algebra.number(sign));
        let offset = algebra.product(&[direction, unit, rest, inverse]);
        let point = algebra.add(start, offset);
        let point = if algebra.wild(point) == 0 { point } else { algebra.factor(point) };
        Some((point, algebra.product(&[sign, unit, inverse, inverse])))
    }
}

/// A limit of integration in an algebra.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    Finite(Id),
    /// With its sign.
    Infinite(i32),
}

impl Bound {
    pub fn finite(self) -> Option<Id> {
        match self {
            Self::Finite(id) => Some(id),
            Self::Infinite(_) => None,
        }
    }
}

/// A function on the unit square or interval.
pub(crate) struct Chart<'a> {
    pub setting: Setting<'a>,
    pub value: Id,
    /// The user's variables, as functions of σ and τ.
    pub point: [Id; 2],
}

impl<'a> Chart<'a> {
    /// `confirm` has each sign confirmed in MPFR. Fails with the reason.
    pub fn new(problem: &'a Problem, region: &Region, confirm: bool) -> Result<Self, &'static str> {
        const BOTH_INFINITE: &str = "a range starts and ends at infinity, with no finite point between";
        let mut setting = Setting::new(problem, &region.shares, Memory::new(1.0, confirm));
        if let Integrand::Rest(wave) = &region.integrand {
            return wave.amplitude_chart(setting, problem).within_limits();
        }
        let variables = region.variables(problem);
        let [from, to] = region.outer.each_ref().map(|end| setting.end(end, variables[0]));
        let ends = from.zip(to).ok_or("a cut is not the one zero of its equation")?;
        let (shares, mut jacobian) = unit_map(&mut setting.algebra, &region.moves);

        let (x, width) = setting.stretch(ends.into(), Id::ONE, shares[0]).ok_or(BOTH_INFINITE)?;
        let mut point = [x, Id::ZERO];
        jacobian.push(width);
        setting.bind(variables[0], x);
        // An empty outer range asks nothing of the inner limits, unless they are the user's outer ones.
        if let Some(limits) = region.inner.as_ref().filter(|_| width != Id::ZERO || region.swapped) {
            let ends = limits.each_ref().map(|limit| setting.limit(limit));
            let unit = region.inner_unit.as_ref().map_or(Id::ONE, |unit| setting.positive(unit));
            let (y, height) = setting.stretch(ends, unit, shares[1]).ok_or(BOTH_INFINITE)?;
            point[1] = y;
            jacobian.push(height);
            setting.bind(variables[1], y);
        }
        // A region without area asks nothing of the integrand.
        let empty = jacobian.iter().any(|&factor| setting.algebra.is_zero(factor));
        jacobian.push(match &region.integrand {
            _ if empty => Id::ZERO,
            Integrand::Steady(formula) => setting.translate(formula),
            Integrand::Arches(wave) => wave.arches(&mut setting, variables[0], x),
            _ => setting.translate(&problem.integrand),
        });
        let value = setting.algebra.product(&jacobian);
        let value = if setting.algebra.wild(value) == 0 { value } else { setting.algebra.factor(value) };
        Self { setting, value, point }.within_limits()
    }

    pub(super) fn within_limits(self) -> Result<Self, &'static str> {
        if self.setting.algebra.exhausted() { Err(TOO_LARGE) } else { Ok(self) }
    }

    pub fn algebra(&mut self) -> &mut Algebra {
        &mut self.setting.algebra
    }

    /// The value times σ^near·(1 - σ)^far, for a pair of exponents on each axis.
    pub fn weighted(&mut self, exponents: [[Id; 2]; 2]) -> Id {
        let algebra = &mut self.setting.algebra;
        let mut powers = vec![(self.value, Id::ONE)];
        for (axis, [near, far]) in exponents.into_iter().enumerate() {
            let distance = algebra.leaf(Expr::Distance(axis));
            powers.push((distance, near));
            if far != Id::ZERO {
                powers.push((algebra.sub(Id::ONE, distance), far));
            }
        }
        if exponents == [[Id::ZERO; 2]; 2] { self.value } else { algebra.monomial(powers) }
    }
}

/// The point of the cell's unit square that (σ, τ) is moved to, and the factors of the Jacobian.
fn unit_map(algebra: &mut Algebra, moves: &[Move]) -> ([Id; 2], Vec<Id>) {
    let mut point = [0, 1].map(|axis: Axis| algebra.leaf(Expr::Distance(axis)));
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
            Move::Wedge(axis) => {
                jacobian.push(point[1 - axis]);
                point[axis] = algebra.mul(point[0], point[1]);
            }
        }
    }
    (point, jacobian)
}
