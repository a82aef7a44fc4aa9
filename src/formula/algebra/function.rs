//! Function calls, with their special values and symmetries.

use crate::formula::exact::Exact;

use super::{Algebra, Condition, Expr, Func, Id};
use crate::formula::function::{Backend, Declaration, Operation};
use crate::interval::Fast;

impl Algebra {
    /// `func(argument)` with its domain recorded, and no endpoint form taken.
    pub(super) fn plain_call(&mut self, func: Func, argument: Id) -> Id {
        match func {
            Func::Exp => self.plain_exp(argument),
            Func::Log => self.plain_log(argument),
            Func::Sin => self.sine(argument, 0),
            Func::Cos => self.sine(argument, 1),
            Func::Abs => self.plain_abs(argument),

            Func::Remainder(remainder) if argument == Id::ZERO => self.number(remainder.coefficient(0)),
            _ if argument == Id::ZERO
                && let Some(value) = func.facts().at_zero =>
            {
                self.number(value)
            }
            _ => self.kept(func, [argument; 2]),
        }
    }

    /// The call as it stands, with a guard if it can be undefined.
    pub(super) fn kept(&mut self, func: Func, [order, argument]: [Id; 2]) -> Id {
        let is_ordered = func.arity() == 2;
        if is_ordered && !self.is_constant(order) && !func.facts().varies_in_both {
            return self.undefined();
        }
        let call = self.intern(if is_ordered {
            Expr::Ordered(func, order, argument)
        } else {
            Expr::Call(func, argument)
        });
        if func.facts().is_partial {
            self.require(call, Condition::Defined);
        }
        call
    }

    pub(super) fn plain_abs(&mut self, argument: Id) -> Id {
        match self.proved_sign(argument) {
            Some(sign) if sign < 0 => self.neg(argument),
            Some(_) => argument,
            None => self.intern(Expr::Call(Func::Abs, argument)),
        }
    }

    /// Turns each term `c·log u` of the argument into the factor `u^c`.
    fn plain_exp(&mut self, argument: Id) -> Id {
        let (mut powers, mut rest) = (Vec::new(), Vec::new());
        for (term, coefficient) in self.terms(argument) {
            let mut factors = self.factors(term).1;
            let is_log = |&(base, exponent): &(Id, Id)| {
                exponent == Id::ONE && matches!(self.expr(base), Expr::Call(Func::Log, _))
            };
            let log = factors.iter().position(is_log).map(|index| factors.remove(index).0);
            match log.map(|log| self.shared(log)).as_deref() {
                Some(&Expr::Call(_, base)) if factors.iter().all(|factor| self.is_constant(factor.0)) => {
                    let exponent = self.keeping(term, |_, factor| Some(factor) != log);
                    let exponent = self.scale(exponent, &coefficient);
                    powers.push(self.plain_power(base, exponent));
                }
                _ => rest.push((term, coefficient)),
            }
        }
        let rest = self.sum_terms(&rest);
        if rest != Id::ZERO {
            powers.push(self.intern(Expr::Call(Func::Exp, rest)));
        }
        if let [single] = powers[..] { single } else { self.product(&powers) }
    }

    fn plain_log(&mut self, argument: Id) -> Id {
        match *self.expr(argument) {
            _ if argument == Id::ONE => Id::ZERO,
            Expr::Call(Func::Exp, inner) => inner,
            _ => {
                self.require(argument, Condition::NonZero);
                self.require(argument, Condition::NonNegative);
                self.intern(Expr::Call(Func::Log, argument))
            }
        }
    }

    /// `sin(argument + quarters·π/2)`.
    fn sine(&mut self, argument: Id, quarters: u32) -> Id {
        let mut terms = self.terms(argument);
        let pi =
            terms.iter().position(|term| *self.expr(term.0) == Expr::Pi).map(|index| terms.remove(index));
        let turns = &(pi.as_ref().map_or(Exact::ZERO, |term| &term.1) * &2.into()) + &quarters.into();
        let (whole, fraction) = (turns.floor(), &turns - &turns.floor());
        let (cosine, mut negative) = (whole.is_odd(), (&whole * Exact::HALF).floor().is_odd());

        let table = [((0, 1), 0, 4), ((1, 3), 1, 3), ((1, 2), 2, 2), ((2, 3), 3, 1)];
        let special = table.iter().find(|row| terms.is_empty() && fraction.parts() == Some(row.0));
        let value = if let Some(&(_, sine_square, cosine_square)) = special {
            let square = self.number(Exact::ratio(if cosine { cosine_square } else { sine_square }, 4));
            let half = self.number(Exact::HALF.clone());
            self.plain_power(square, half)
        } else {
            if let (Some((pi, _)), false) = (pi, fraction.is_zero()) {
                terms.push((pi, &fraction * Exact::HALF));
            } else if terms.last().is_some_and(|term| term.1.is_negative()) {
                terms.iter_mut().for_each(|term| term.1 = -&term.1);
                negative ^= !cosine;
            }
            let argument = self.sum_terms(&terms);
            self.intern(Expr::Call(if cosine { Func::Cos } else { Func::Sin }, argument))
        };
        if negative { self.neg(value) } else { value }
    }

    /// A function written with simpler ones.
    pub fn definition(&mut self, func: Func, arguments: [Id; 2]) -> Option<Id> {
        match func {
            #[cfg(test)]
            _ if let Some((planted, wrong)) = super::PLANTED.get()
                && planted == func =>
            {
                self.apply(wrong, &arguments)
            }
            Func::Remainder(remainder) => self.run(arguments, |[_, z]| Some(remainder.definition(z))),
            _ => self.apply(func.facts().definition?, &arguments),
        }
    }

    /// `sqrt(1 + u²)`.
    pub fn hypotenuse(&mut self, u: Id) -> Id {
        let square = self.mul(u, u);
        let sum = self.add(Id::ONE, square);
        self.sqrt(sum)
    }
}

impl Backend for Algebra {
    type Value = Id;

    fn perform(&mut self, operation: Operation<Id>) -> Id {
        match operation {
            Operation::Number(value) => self.number(value),
            Operation::Pi => self.leaf(Expr::Pi),
            Operation::Add(a, b) => self.add(a, b),
            Operation::Sub(a, b) => self.sub(a, b),
            // A number goes into the terms of a sum, where they may cancel.
            Operation::Mul(a, b) if let Some(factor) = self.as_number(b).cloned() => self.scale(a, &factor),
            Operation::Mul(a, b) if let Some(factor) = self.as_number(a).cloned() => self.scale(b, &factor),
            Operation::Div(a, b)
                if let Some(divisor) = self.as_number(b).filter(|value| !value.is_zero()) =>
            {
                self.scale(a, &divisor.recip())
            }
            Operation::Mul(a, b) => self.mul(a, b),
            Operation::Div(a, b) => self.div(a, b),
            Operation::Neg(a) => self.neg(a),
            Operation::Power(a, exponent) => {
                let exponent = self.number(exponent);
                self.power(a, exponent)
            }
            Operation::Raised(a, b) => self.general_power(a, b),
            Operation::Call(func @ Func::Remainder(_), _, z) => self.plain_call(func, z),
            Operation::Call(func, first, last) => self.call_with(func, [first, last]),
            Operation::Either(a, _) => a,
            Operation::Factored(a) => self.factor_singular(a),
        }
    }

    fn exact_value(&mut self, id: Id) -> Option<Exact> {
        self.as_number(id).cloned()
    }

    fn sign(&mut self, id: Id) -> Option<i32> {
        self.sign_of_factors(id)
    }

    fn seems_large(&mut self, id: Id) -> bool {
        self.wild(id) != 0
    }

    fn glimpses(&mut self, [id, other]: [Id; 2]) -> Vec<Option<Fast>> {
        self.probes_at_edges(id, other)
    }
}
