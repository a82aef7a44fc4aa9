//! An algebra in which a problem's names have values.

mod curve;

use rug::Rational;

use super::division::{End, Root, Share};
use super::problem::{Limit, Problem, Value};
use crate::budget::Stop;
use crate::formula::algebra::{Algebra, Condition, Expr, Ground, Id};
use crate::formula::exact::Exact;
use crate::formula::syntax::Formula;
use crate::formula::tape::Tape;

/// An algebra, and the values of the names bound so far.
#[derive(Clone)]
pub(crate) struct Setting<'a> {
    pub algebra: Algebra,
    scope: Vec<(&'a str, Id)>,
    /// The number of entries of the scope that are parameters.
    parameters: usize,
}

impl<'a> Setting<'a> {
    /// Binds the parameters.
    pub fn new(problem: &'a Problem, shares: &[Share], ground: Ground) -> Self {
        let mut setting =
            Self { algebra: Algebra::new(ground), scope: Vec::new(), parameters: problem.parameters.len() };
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

    /// The whole integral as typed, for boxes and for sums. None if a limit is infinite.
    pub fn verbatim(&mut self, problem: &Problem) -> Option<[Tape; 2]> {
        let ranges = problem.ranges.iter().map(|range| match (&range.from, &range.to) {
            (Limit::Finite(from), Limit::Finite(to)) => Some((&range.variable[..], [from, to])),
            _ => None,
        });
        let ranges: Vec<_> = ranges.collect::<Option<_>>()?;
        let tapes = Tape::verbatim(&mut self.algebra, &self.scope, &ranges, &problem.integrand);
        self.algebra.heed(Stop::default());
        tapes
    }

    pub fn limit(&mut self, limit: &Limit) -> Bound {
        match limit {
            Limit::MinusInfinity => Bound::Infinite(-1),
            Limit::Finite(formula) => Bound::Finite(self.translate(formula)),
            Limit::PlusInfinity => Bound::Infinite(1),
        }
    }

    pub fn value_of(&self, name: &str) -> Option<Id> {
        self.scope.iter().rfind(|entry| entry.0 == name).map(|entry| entry.1)
    }

    /// The derivative of a formula by one name, at this value of it.
    pub(super) fn slope(&mut self, formula: &Formula, name: &'a str, at: Id) -> Option<Id> {
        let scope = &self.scope;
        self.algebra
            .slope_at(at, |algebra, free| algebra.translate(formula, &[scope, &[(name, free)][..]].concat()))
    }

    pub fn end(&mut self, end: &End, variable: &str) -> Option<Bound> {
        match end {
            End::Limit(limit) => Some(self.limit(limit)),
            End::Root(root) if root.over.is_none() => self.root(root, variable).map(Bound::Finite),
            End::Root(root) => {
                let &(outer, x) = self.scope.get(self.parameters)?;
                let index = self.curve(root, [outer, variable])?;
                Some(Bound::Finite(self.algebra.height(index, x)))
            }
        }
    }

    /// The parameters, and these names as free variables. No variable of integration has its value there.
    fn free_scope<'n>(&mut self, names: &[&'n str]) -> Vec<(&'n str, Id)>
    where
        'a: 'n,
    {
        let free = names.iter().enumerate().map(|(axis, &name)| (name, self.algebra.leaf(Expr::Free(axis))));
        self.scope[..self.parameters].iter().copied().chain(free).collect()
    }

    fn root(&mut self, root: &Root, variable: &str) -> Option<Id> {
        let scope = self.free_scope(&[variable]);
        let along = match root.along.as_deref() {
            Some((name, curve)) => Some((&name[..], self.curve(curve, [variable, name])?)),
            None => None,
        };
        let (constants, free) = (&scope[..self.parameters], scope[self.parameters].1);
        self.algebra.root(|algebra| {
            let height = along.map(|(name, index)| (name, algebra.height(index, free)));
            let equation = algebra.translate(&root.zero_of, &[&scope, height.as_slice()].concat());
            Some((equation, numbers(algebra, &root.between, constants)?))
        })
    }

    /// A formula's value, with the guards that make it positive.
    pub(super) fn positive(&mut self, formula: &Formula) -> Id {
        let value = self.translate(formula);
        self.algebra.impose(value, Condition::NonZero);
        self.algebra.impose(value, Condition::NonNegative);
        value
    }

    /// The point at `share` of a range, and the factor that the change of variable brings.
    pub(super) fn stretch(&mut self, ends: [Bound; 2], unit: Id, share: Id) -> Option<(Id, Id)> {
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

fn numbers(algebra: &mut Algebra, ends: &[Formula; 2], scope: &[(&str, Id)]) -> Option<[Exact; 2]> {
    let [low, high] = ends.each_ref().map(|end| algebra.translate(end, scope));
    Some([algebra.as_number(low)?.clone(), algebra.as_number(high)?.clone()])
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
