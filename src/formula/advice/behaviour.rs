//! Guesses from an expression's shape where it is unbounded, flat or steep.

use crate::formula::algebra::{Algebra, Behaviour, Expr, Func, Id, Spots};
use crate::formula::axes::{Axes, Axis, members};
use crate::formula::function::{Declaration, Range};
use crate::formula::syntax::{Formula, Node};
use crate::interval::Real;

/// From this size on, an exponent makes a product steep.
const HUGE: u32 = 256;

impl Algebra {
    /// The axes along which the expression may be unbounded at the edge.
    pub fn wild(&self, id: Id) -> Axes {
        self.behaviour(id).wild
    }

    /// The axes along which it vanishes at the edge faster than any power.
    pub fn flat(&self, id: Id) -> Axes {
        self.behaviour(id).flat
    }

    /// Whether a divisor, a radicand or the like vanishes or is unbounded on this edge.
    pub fn is_singular(&self, axis: Axis) -> bool {
        self.notes.borrow().singular & (1 << axis) != 0
    }

    #[inline]
    fn behaviour(&self, id: Id) -> Behaviour {
        let known = self.notes.borrow().behaviours.get(id.index()).copied();
        known.unwrap_or_else(|| self.behaviours_up_to(id))
    }

    fn behaviours_up_to(&self, id: Id) -> Behaviour {
        self.notes.borrow_mut().behaviours.reserve(64);
        loop {
            let next = match &self.notes.borrow().behaviours {
                known if id.index() < known.len() => return known[id.index()],
                known => known.len(),
            };
            // Parts have smaller indices than the whole, so they are known by now.
            let behaviour = self.behaviour_anew(self.expr_at(next));
            self.notes.borrow_mut().behaviours.push(behaviour);
        }
    }

    fn behaviour_anew(&self, expr: &Expr) -> Behaviour {
        let join = |all: Behaviour, part: Behaviour| Behaviour {
            wild: all.wild | part.wild,
            flat: all.flat | part.flat,
        };
        let none = Behaviour::default();
        match expr {
            Expr::Depth(axis) => Behaviour { wild: 1 << axis, ..none },
            Expr::Sum(constant, terms) => {
                let all = terms.iter().map(|term| self.behaviour(term.0)).fold(none, join);
                Behaviour { flat: if constant.is_zero() && terms.len() == 1 { all.flat } else { 0 }, ..all }
            }
            Expr::Product(factors) => {
                let others = factors.iter().filter(|factor| self.gauge_axis(factor.0).is_none());
                let mut all = others.map(|factor| self.behaviour(factor.0)).fold(none, join);
                for axis in factors.iter().filter_map(|factor| self.gauge_axis(factor.0)) {
                    if all.flat & (1 << axis) == 0 && !self.gauge_in(factors, axis).is_bounded(self) {
                        all.wild |= 1 << axis;
                    }
                }
                all
            }
            &Expr::Call(Func::Exp, argument) => {
                let falls = |&axis: &Axis| {
                    self.probe(argument, Spots::edge(axis)).is_some_and(|value| value.upper() < -1e6)
                };
                let wild = self.wild(argument);
                let flat = members(wild).filter(falls).fold(0, |all, axis| all | 1 << axis);
                Behaviour { wild: wild ^ flat, flat }
            }
            _ => match expr.as_call() {
                Some((func, [_, argument])) if func.facts().range != Range::Bounded => {
                    Behaviour { wild: self.wild(argument), ..none }
                }
                _ => none,
            },
        }
    }

    /// Whether an exponent is so large that the factors must be evaluated together. On an infinite range,
    /// such a power may stand as a logarithm under the exponential.
    pub fn is_steep(&self, id: Id) -> bool {
        let is_transcendental =
            |part| matches!(self.expr(part), Expr::Call(..) | Expr::Depth(_)) && !self.is_constant(part);
        let is_steep = |&(base, exponent): &(Id, Id)| match *self.expr(base) {
            Expr::Depth(_) => false,
            _ if self.is_constant(base) => false,
            Expr::Call(Func::Exp, argument) => {
                self.terms(argument).iter().any(|term| term.0 != Id::ONE && term.1.abs() >= HUGE.into())
                    && self.reachable([argument]).into_iter().any(is_transcendental)
            }
            _ => self.is_huge(exponent),
        };
        self.factors(id).1.iter().any(is_steep)
    }

    pub fn is_huge(&self, exponent: Id) -> bool {
        self.as_small_integer(exponent).is_none_or(|whole| whole.unsigned_abs() >= HUGE)
            && self.probe(exponent, Spots::INSIDE).is_some_and(|value| value.abs().lower() >= f64::from(HUGE))
    }

    /// Whether a variable of the chart occurs twice, so that intervals overestimate the formula.
    pub fn is_overestimated(&self, formula: &Formula, variables: &[(&str, Id)]) -> bool {
        variables.iter().any(|entry| !self.is_free(entry.1) && occurrences(formula, entry.0) > 1)
    }
}

fn occurrences(formula: &Formula, name: &str) -> usize {
    match formula.node() {
        Node::Name(own) => usize::from(own == name),
        node => node.children().map(|child| occurrences(child, name)).sum(),
    }
}
