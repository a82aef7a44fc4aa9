//! From a formula as typed to an expression with its guards, and back.

use crate::formula::exact::Exact;

use crate::formula::algebra::{Algebra, Condition, Expr, Func, Id, Unknown};
use crate::formula::syntax::{Formula, Function, Node};

/// The value of each name in a formula. A later entry hides an earlier one.
pub(crate) type Scope<'a> = [(&'a str, Id)];

impl Algebra {
    /// The formula's value. Its domain conditions become guards; an unbound name is one that fails.
    pub fn translate(&mut self, formula: &Formula, scope: &Scope) -> Id {
        if self.exhausted() {
            return Id::ONE;
        }
        // Overestimates do most harm under an exponential, and next to a singularity.
        let is_exponential = matches!(formula.node(), Node::Call(Function::Exp, _));
        let is_delicate = is_exponential
            || matches!(
                formula.node(),
                Node::Recip(_) | Node::Power(..) | Node::Call(Function::Sqrt | Function::Log, _)
            );
        let part = |child| {
            let completed =
                is_delicate.then(|| self.completed_square(child, scope, !is_exponential)).flatten();
            completed.unwrap_or_else(|| self.translate(child, scope))
        };
        let parts: Vec<Id> = formula.node().children().map(part).collect();
        if !matches!(formula.node(), Node::Number(_) | Node::Sum(_) | Node::Product(_) | Node::Neg(_)) {
            self.origin = Some(formula.clone());
        }
        match (formula.node(), parts.as_slice()) {
            (Node::Number(value), _) => self.number(value.clone()),
            (Node::Pi, _) => self.leaf(Expr::Pi),
            (Node::E, _) => self.call(Func::Exp, Id::ONE),
            (Node::Name(name), _) if let Some(entry) = scope.iter().rfind(|entry| entry.0 == name) => entry.1,
            (Node::Neg(_), &[a]) => self.neg(a),
            (Node::Sum(_), _) => self.sum(parts),
            (Node::Product(_), _) => self.product(&parts),
            (Node::Recip(_), &[a]) => self.power(a, Id::MINUS_ONE),
            (Node::Power(..), &[base, exponent]) => self.general_power(base, exponent),
            (Node::Call(function, _), &[a]) => self.apply(*function, a),
            (Node::Max(..), &[a, b]) => self.max(a, b),
            (Node::Min(..), &[a, b]) => {
                let (a, b) = (self.neg(a), self.neg(b));
                let larger = self.max(a, b);
                self.neg(larger)
            }
            _ => {
                self.require(Id::ZERO, Condition::NonZero);
                Id::ONE
            }
        }
    }

    fn general_power(&mut self, base: Id, exponent: Id) -> Id {
        if self.is_constant(exponent) {
            return self.power(base, exponent);
        }
        let log = self.call(Func::Log, base);
        let product = self.mul(log, exponent);
        self.call(Func::Exp, product)
    }

    pub fn apply(&mut self, function: Function, u: Id) -> Id {
        match function {
            Function::Sqrt => self.sqrt(u),
            Function::Tan => {
                let (sine, cosine) = (self.call(Func::Sin, u), self.call(Func::Cos, u));
                self.div(sine, cosine)
            }
            Function::Asin => self.arcsine(u),
            Function::Acos => {
                let (pi, arcsine) = (self.leaf(Expr::Pi), self.arcsine(u));
                self.combine([(pi, Exact::HALF), (arcsine, Exact::NEG_ONE)])
            }
            Function::Acosh => {
                let (below, above) = (self.sub(u, Id::ONE), self.add(u, Id::ONE));
                let root = self.roots(below, above);
                let sum = self.add(u, root);
                self.call(Func::Log, sum)
            }
            Function::Atanh => {
                let (above, below) = (self.add(Id::ONE, u), self.sub(Id::ONE, u));
                let (above, below) = (self.call(Func::Log, above), self.call(Func::Log, below));
                let twice = self.sub(above, below);
                self.scale(twice, Exact::HALF)
            }
            _ => Func::of(function).map_or(u, |func| self.call(func, u)),
        }
    }

    fn roots(&mut self, a: Id, b: Id) -> Id {
        let (a, b) = (self.sqrt(a), self.sqrt(b));
        self.mul(a, b)
    }

    /// 2·atan(u/(1 + sqrt(1 - u)·sqrt(1 + u))), which holds on all of [-1, 1].
    pub fn arcsine(&mut self, u: Id) -> Id {
        let (below, above) = (self.sub(Id::ONE, u), self.add(Id::ONE, u));
        let cosine = self.roots(below, above);
        let divisor = self.add(Id::ONE, cosine);
        let tangent = self.div(u, divisor);
        let half = self.call(Func::Atan, tangent);
        self.scale(half, &Exact::from(2))
    }

    /// An expression in the user's variables as a formula; none if it has no such spelling.
    pub fn spell(&self, id: Id, variables: [&str; 2]) -> Option<Formula> {
        let number = |value: &Exact| Formula::from(value.to_rational());
        let node = match self.expr(id) {
            Expr::Number(value) => return Some(number(value)),
            Expr::Pi => Node::Pi,
            Expr::Free(axis) => Node::Name(variables[*axis].to_owned()),
            Expr::Unknown(index) if let Unknown::Parameter { name, .. } = self.unknown(*index) => {
                Node::Name(name.clone())
            }
            Expr::Sum(..) => {
                let term = |(term, coefficient): (Id, Exact)| {
                    let size = coefficient.abs();
                    let unsigned = match term {
                        Id::ONE => number(&size),
                        _ if size.is_one() => self.spell(term, variables)?,
                        _ => number(&size) * self.spell(term, variables)?,
                    };
                    Some(if coefficient.is_negative() { -unsigned } else { unsigned })
                };
                let terms: Vec<Formula> = self.terms(id).into_iter().map(term).collect::<Option<_>>()?;
                if let [single] = &terms[..] { single.node().clone() } else { Node::Sum(terms) }
            }
            Expr::Product(factors) => {
                let power = |&(base, exponent): &(Id, Id)| {
                    let base = self.spell(base, variables)?;
                    Some(match self.as_number(exponent) {
                        Some(value) if value.is_one() => base,
                        Some(value) if value == Exact::HALF => Node::Call(Function::Sqrt, base).into(),
                        _ => Node::Power(base, self.spell(exponent, variables)?).into(),
                    })
                };
                let powers: Vec<Formula> = factors.iter().map(power).collect::<Option<_>>()?;
                if let [single] = &powers[..] { single.node().clone() } else { Node::Product(powers) }
            }
            Expr::Call(func, argument) => {
                let argument = self.spell(*argument, variables)?;
                match func {
                    Func::Ramp => Node::Max(argument, number(Exact::ZERO)),
                    _ => Node::Call(func.typed()?, argument),
                }
            }
            _ => return None,
        };
        Some(Formula::from(node)).filter(|formula| *formula.node() != Node::TooLarge)
    }
}
