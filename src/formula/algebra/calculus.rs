//! Derivatives and substitution, for expressions in the user's own variables.

use rustc_hash::FxHashMap;

use super::{Algebra, Axis, Expr, Func, Id};
use crate::formula::exact::Exact;

impl Algebra {
    /// The derivative by a free variable, right wherever the guards hold strictly.
    pub fn derivative(&mut self, id: Id, axis: Axis) -> Option<Id> {
        self.derive(id, axis, &mut FxHashMap::default())
    }

    fn derive(&mut self, id: Id, axis: Axis, known: &mut FxHashMap<Id, Id>) -> Option<Id> {
        if !self.depends_on(id, axis) {
            return Some(Id::ZERO);
        }
        if let Some(&slope) = known.get(&id) {
            return Some(slope);
        }
        let mut parts = Vec::new();
        match &*self.shared(id) {
            Expr::Free(_) => parts.push(Id::ONE),
            Expr::Sum(_, terms) => {
                for (term, coefficient) in terms {
                    let slope = self.derive(*term, axis, known)?;
                    parts.push(self.scale(slope, coefficient));
                }
            }
            Expr::Product(factors) => {
                for (index, &(base, exponent)) in factors.iter().enumerate() {
                    let slope = self.derive(base, axis, known)?;
                    if slope != Id::ZERO && !self.exhausted() {
                        let lowered = self.sub(exponent, Id::ONE);
                        let mut powers = factors.clone();
                        powers[index] = (self.plain_power(base, lowered), Id::ONE);
                        parts.push(
                            self.monomial(powers.into_iter().chain([(exponent, Id::ONE), (slope, Id::ONE)])),
                        );
                    }
                }
            }
            &Expr::Call(func, argument) => {
                let (outer, inner) =
                    (self.slope_of(func, argument, id)?, self.derive(argument, axis, known)?);
                parts.push(self.mul(outer, inner));
            }
            _ => return None,
        }
        let slope = self.sum(parts);
        known.insert(id, slope);
        Some(slope)
    }

    /// `func'(u)`, where `value` is `func(u)`.
    fn slope_of(&mut self, func: Func, u: Id, value: Id) -> Option<Id> {
        Some(match func {
            Func::Exp => value,
            Func::Log => self.div(Id::ONE, u),
            Func::Sin => self.call(Func::Cos, u),
            Func::Cos => {
                let sine = self.call(Func::Sin, u);
                self.neg(sine)
            }
            Func::Atan | Func::Asinh => {
                let (root, exponent) =
                    (self.hypotenuse(u), self.number(if func == Func::Atan { -2 } else { -1 }));
                self.plain_power(root, exponent)
            }
            Func::Sinh => self.call(Func::Cosh, u),
            Func::Cosh => self.call(Func::Sinh, u),
            Func::Tanh => {
                let sech = self.call(Func::Sech, u);
                self.mul(sech, sech)
            }
            Func::Sech => {
                let tanh = self.call(Func::Tanh, u);
                self.product(&[Id::MINUS_ONE, value, tanh])
            }
            Func::Abs | Func::Ramp => self.div(value, u),
            Func::Cbrt => {
                let quotient = self.div(value, u);
                self.scale(quotient, &Exact::ratio(1, 3))
            }
            Func::Remainder(_) => return None,
        })
    }

    /// Replaces subexpressions, and builds anew what holds them.
    pub fn substitute(&mut self, id: Id, replacements: &[(Id, Id)]) -> Id {
        self.rebuild(id, &mut replacements.iter().copied().collect())
    }

    fn rebuild(&mut self, id: Id, known: &mut FxHashMap<Id, Id>) -> Id {
        if let Some(&result) = known.get(&id) {
            return result;
        }
        let result = match &*self.shared(id) {
            _ if self.is_constant(id) => id,
            Expr::Sum(..) => {
                let mut terms = self.terms(id);
                terms.iter_mut().for_each(|term| term.0 = self.rebuild(term.0, known));
                self.sum_terms(&terms)
            }
            Expr::Product(factors) => {
                let power = |&(base, exponent): &(Id, Id)| {
                    let base = self.rebuild(base, known);
                    self.power(base, exponent)
                };
                let powers: Vec<Id> = factors.iter().map(power).collect();
                self.product(&powers)
            }
            &Expr::Call(func, argument) => {
                let argument = self.rebuild(argument, known);
                self.call(func, argument)
            }
            _ => id,
        };
        known.insert(id, result);
        result
    }
}
