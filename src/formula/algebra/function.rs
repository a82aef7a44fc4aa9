//! Function calls, with their special values and symmetries.

use crate::formula::exact::Exact;

use super::{Algebra, Condition, Expr, Func, Id};
use crate::formula::remainder::{Family, Remainder};

impl Algebra {
    /// `func(argument)` with its domain recorded, and no endpoint form taken.
    pub fn plain_call(&mut self, func: Func, argument: Id) -> Id {
        match func {
            Func::Exp => self.plain_exp(argument),
            Func::Log => self.plain_log(argument),
            Func::Sin => self.sine(argument, 0),
            Func::Cos => self.sine(argument, 1),
            Func::Abs => self.plain_abs(argument),
            Func::Cosh | Func::Sech if argument == Id::ZERO => Id::ONE,
            Func::Remainder(remainder) if argument == Id::ZERO => self.number(remainder.coefficient(0)),
            _ if argument == Id::ZERO => Id::ZERO,
            _ => self.intern(Expr::Call(func, argument)),
        }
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
                    let exponent = self.monomial(factors);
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

    /// A hyperbolic function or a Taylor remainder written with simpler functions.
    pub fn definition(&mut self, func: Func, u: Id) -> Option<Id> {
        Some(match func {
            Func::Sinh | Func::Cosh => {
                let minus = self.neg(u);
                let (up, down) = (self.call(Func::Exp, u), self.call(Func::Exp, minus));
                let twice = if func == Func::Sinh { self.sub(up, down) } else { self.add(up, down) };
                self.scale(twice, Exact::HALF)
            }
            Func::Tanh | Func::Sech => {
                let top = if func == Func::Tanh { self.definition(Func::Sinh, u)? } else { Id::ONE };
                let bottom = self.definition(Func::Cosh, u)?;
                self.div(top, bottom)
            }
            Func::Asinh => {
                let root = self.hypotenuse(u);
                let sum = self.add(u, root);
                self.call(Func::Log, sum)
            }
            Func::Remainder(Remainder { family, order }) => {
                let argument = if family == Family::Log { self.add(Id::ONE, u) } else { u };
                let mut rest = self.call(family.func(), argument);
                for degree in 0..order {
                    let exponent = self.number(degree);
                    let power = self.plain_power(u, exponent);
                    let term = self.scale(power, &Remainder { family, order: degree }.coefficient(0).into());
                    rest = self.sub(rest, term);
                }
                let exponent = self.number(-i64::from(order));
                let divisor = self.power(u, exponent);
                self.mul(rest, divisor)
            }
            _ => return None,
        })
    }

    /// `sqrt(1 + u²)`.
    pub fn hypotenuse(&mut self, u: Id) -> Id {
        let square = self.mul(u, u);
        let sum = self.add(Id::ONE, square);
        self.sqrt(sum)
    }
}
