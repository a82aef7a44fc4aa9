//! The normal form of a product: flat, with the exponents of a base collected.

use crate::formula::exact::Exact;
use rug::Rational;
use rug::ops::Pow;

use crate::formula::advice::prime_powers;
use crate::formula::algebra::store::MAX_NUMBER_BITS;
use crate::formula::algebra::{Algebra, Expr, Func, Id, Powers};

/// A product under construction.
struct Factors {
    coefficient: Exact,
    powers: Powers,
    /// The argument of the one exponential.
    exponent: Id,
}

impl Algebra {
    /// Any expression as a number times powers.
    pub fn factors(&self, id: Id) -> (Exact, Powers) {
        match self.expr(id) {
            Expr::Number(value) => (value.clone(), Powers::new()),
            Expr::Product(factors) => (Exact::ONE.clone(), Powers::from_slice(factors)),
            Expr::Sum(constant, terms) if constant.is_zero() && terms.len() == 1 => {
                (terms[0].1.clone(), self.factors(terms[0].0).1)
            }
            _ => (Exact::ONE.clone(), Powers::from_slice(&[(id, Id::ONE)])),
        }
    }

    pub fn coefficient(&self, id: Id) -> Exact {
        match self.expr(id) {
            Expr::Number(value) => value.clone(),
            Expr::Sum(constant, terms) if constant.is_zero() && terms.len() == 1 => terms[0].1.clone(),
            _ => Exact::ONE.clone(),
        }
    }

    /// The product of the powers. The callers, all in this module, answer for their domains.
    pub(super) fn monomial(&mut self, powers: impl IntoIterator<Item = (Id, Id)>) -> Id {
        let mut all = Factors { coefficient: Exact::ONE.clone(), powers: Powers::new(), exponent: Id::ZERO };
        for (base, exponent) in powers {
            self.gather(&mut all, base, exponent);
        }
        // Collected exponents can turn whole, and their bases then come apart.
        while let Some(index) =
            all.powers.iter().position(|&(base, exponent)| self.comes_apart(base, exponent))
        {
            let (base, exponent) = all.powers.swap_remove(index);
            self.gather_whole(&mut all, base, exponent);
            if self.exhausted() {
                break;
            }
        }
        if self.exhausted() {
            return Id::EXHAUSTED;
        }
        let Factors { coefficient, mut powers, exponent } = all;
        if coefficient.is_zero() {
            return Id::ZERO;
        }
        if exponent != Id::ZERO {
            powers.push((self.intern(Expr::Call(Func::Exp, exponent)), Id::ONE));
        }
        powers.retain(|power| power.1 != Id::ZERO);
        powers.sort_unstable();
        let product = match powers.as_slice() {
            [] => return self.number(coefficient),
            [(base, Id::ONE)] => *base,
            _ => self.intern(Expr::Product(powers)),
        };
        self.scale(product, &coefficient)
    }

    fn comes_apart(&self, base: Id, exponent: Id) -> bool {
        let Some(power) = self.as_number(exponent) else { return false };
        match self.expr(base) {
            Expr::Number(value) => {
                let whole_part =
                    power.is_integer() || (value.sign() > 0 && (power > Exact::ONE || power.is_negative()));
                whole_part && power_fits(value, power)
            }
            Expr::Product(_) => power.is_integer(),
            Expr::Sum(constant, terms) => power.is_integer() && constant.is_zero() && terms.len() == 1,
            _ => false,
        }
    }

    /// Gathers a power for which [`Self::comes_apart`] holds.
    fn gather_whole(&mut self, all: &mut Factors, base: Id, exponent: Id) {
        if let (Some(value), Some(power)) = (self.as_number(base), self.as_number(exponent)) {
            let (fraction, whole) = (power - &power.floor(), power.floor().to_i32().unwrap_or(0));
            let factor = match whole {
                1 => value.clone(),
                // A zero under a negative exponent has failed its guard.
                _ if value.is_zero() => value.clone(),
                -1 => value.recip(),
                _ => value.to_rational().pow(whole).into(),
            };
            all.coefficient = if whole == 0 { all.coefficient.clone() } else { &all.coefficient * &factor };
            if !self.admits(&all.coefficient) {
                all.coefficient = Exact::ONE.clone();
            }
            if !fraction.is_zero() {
                let fraction = self.number(fraction);
                self.collect(all, base, fraction);
            }
            return;
        }
        let (coefficient, factors) = self.factors(base);
        if !coefficient.is_one() {
            let coefficient = self.number(coefficient);
            self.gather(all, coefficient, exponent);
        }
        for (factor, own) in factors {
            let exponent = self.mul(own, exponent);
            self.gather(all, factor, exponent);
        }
    }

    fn gather(&mut self, all: &mut Factors, base: Id, exponent: Id) {
        if exponent == Id::ZERO || base == Id::ONE || self.exhausted() {
            return;
        }
        match &*self.shared(base) {
            Expr::Number(value) if value.sign() > 0 && !self.is_integer(exponent) => {
                for (prime, count) in self.primes(base, value) {
                    let exponent = self.scale(exponent, &count.into());
                    self.collect(all, prime, exponent);
                }
            }
            _ if self.comes_apart(base, exponent) => self.gather_whole(all, base, exponent),
            // Too large to multiply out, but its sign is known.
            Expr::Number(value) if value.is_negative() && self.is_integer(exponent) => {
                if self.as_number(exponent).is_some_and(Exact::is_odd) {
                    all.coefficient = -&all.coefficient;
                }
                let size = self.number(value.abs());
                self.gather(all, size, exponent);
            }
            Expr::Call(Func::Exp, argument) => {
                let argument = self.mul(*argument, exponent);
                all.exponent = self.add(all.exponent, argument);
            }
            Expr::Sum(constant, terms) if terms.len() > 1 || !constant.is_zero() => {
                // One base for all multiples of a sum, so that they cancel.
                let coefficients = std::iter::once(constant).chain(terms.iter().map(|term| &term.1));
                let largest =
                    coefficients.reduce(|a, b| if b.abs() > a.abs() { b } else { a }).unwrap_or(constant);
                let negative =
                    if self.is_free(base) { largest.is_negative() } else { self.likely_negative(base) };
                let size = largest.abs();
                let content = if negative && self.is_integer(exponent) { -&size } else { size };
                let primitive = if content.is_one() { base } else { self.scale(base, &content.recip()) };
                if primitive != base {
                    let content = self.number(content);
                    self.gather(all, content, exponent);
                }
                self.collect(all, primitive, exponent);
            }
            _ => self.collect(all, base, exponent),
        }
    }

    /// The [`prime_powers`] of the positive number `id`. Each product asks again, so they are remembered.
    pub(in crate::formula::algebra) fn primes(&mut self, id: Id, value: &Exact) -> Vec<(Id, i64)> {
        if let Some(known) = self.primes.get(&id) {
            return known.clone();
        }
        self.charge(value.bits() as usize / 8);
        let value = value.to_rational();
        let proposed = prime_powers(&value);
        let product: Rational =
            proposed.iter().map(|(prime, count)| Rational::from(prime).pow(count)).product();
        if product != value || proposed.iter().any(|power| power.0 <= 0) {
            return vec![(id, 1)];
        }
        let power = |(prime, count)| (self.number(Rational::from(prime)), i64::from(count));
        let powers: Vec<_> = proposed.into_iter().map(power).collect();
        self.primes.insert(id, powers.clone());
        powers
    }

    fn collect(&mut self, all: &mut Factors, base: Id, exponent: Id) {
        self.charge(all.powers.len() / 64);
        match all.powers.iter_mut().find(|power| power.0 == base) {
            Some(power) => power.1 = self.add(power.1, exponent),
            None => all.powers.push((base, exponent)),
        }
    }
}

fn power_fits(value: &Exact, power: &Exact) -> bool {
    power.floor().to_i32().is_some_and(|whole| {
        u64::from(whole.unsigned_abs()) * u64::from(value.bits()) <= u64::from(MAX_NUMBER_BITS / 2)
    })
}
