//! From a formula as typed to an expression with its guards.

use super::{Algebra, Expr, Func, Id};
use crate::formula::syntax::{Formula, Node};
use smallvec::SmallVec;

/// The value of each name in a formula. A later entry hides an earlier one.
pub(crate) type Scope<'a> = [(&'a str, Id)];

impl Algebra {
    /// The formula's value. Its domain conditions become guards; an unbound name is one that fails.
    pub fn translate(&mut self, formula: &Formula, scope: &Scope) -> Id {
        if self.exhausted() {
            return Id::EXHAUSTED;
        }
        if let Node::If([condition, when, otherwise]) = formula.node() {
            return self.branch(condition, [when, otherwise], scope);
        }
        // Overestimates do most harm under an exponential, and next to a singularity.
        let is_exponential = matches!(formula.node(), Node::Call(Func::Exp, _));
        let is_delicate = is_exponential
            || matches!(
                formula.node(),
                Node::Recip(_) | Node::Power(..) | Node::Call(Func::Sqrt | Func::Log, _)
            );
        let part = |child| {
            let completed =
                is_delicate.then(|| self.completed_square(child, scope, !is_exponential)).flatten();
            completed.unwrap_or_else(|| self.translate(child, scope))
        };
        let parts: SmallVec<[Id; 8]> = formula.node().children().map(part).collect();
        if !matches!(formula.node(), Node::Number(_) | Node::Sum(_) | Node::Product(_) | Node::Neg(_)) {
            self.ledger.origin = Some(formula.clone());
        }
        let value = match (formula.node(), parts.as_slice()) {
            (Node::Number(value), _) => self.number(value.clone()),
            (Node::Pi, _) => self.leaf(Expr::Pi),
            (Node::E, _) => self.call(Func::Exp, Id::ONE),
            (Node::Name(name), _) if let Some(entry) = scope.iter().rfind(|entry| entry.0 == name) => entry.1,
            (Node::Neg(_), &[a]) => self.neg(a),
            (Node::Sum(_), _) => self.sum(parts),
            (Node::Product(_), _) => self.product(&parts),
            (Node::Recip(_), &[a]) => self.power(a, Id::MINUS_ONE),
            (Node::Power(..), &[base, exponent]) => self.general_power(base, exponent),
            (Node::Call(func, _), all @ (&[first @ last] | &[first, last])) if all.len() == func.arity() => {
                self.call_with(*func, [first, last])
            }
            (Node::Max(..), &[a, b]) => self.max(a, b),
            (Node::Min(..), &[a, b]) => {
                let (a, b) = (self.neg(a), self.neg(b));
                let larger = self.max(a, b);
                self.neg(larger)
            }
            _ => self.undefined(),
        };
        self.centred(value)
    }

    pub(super) fn general_power(&mut self, base: Id, exponent: Id) -> Id {
        if self.is_constant(exponent) {
            return self.power(base, exponent);
        }
        let log = self.call(Func::Log, base);
        let product = self.mul(log, exponent);
        self.call(Func::Exp, product)
    }
}
