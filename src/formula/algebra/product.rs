//! Products and powers: flat, with the exponents of a base collected.

use crate::formula::exact::Exact;
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::{Algebra, Condition, Expr, Func, Id, MAX_NUMBER_BITS};

/// Numbers under a root are split into primes up to this one.
const LARGEST_TRIAL_DIVISOR: u32 = 400;

/// A product under construction.
struct Factors {
    coefficient: Exact,
    powers: Vec<(Id, Id)>,
    /// The argument of the one exponential.
    exponent: Id,
}

impl Algebra {
    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (Id::ONE, other) | (other, Id::ONE) => other,
            _ => self.product(&[a, b]),
        }
    }

    pub fn product(&mut self, factors: &[Id]) -> Id {
        self.monomial(factors.iter().map(|&factor| (factor, Id::ONE)))
    }

    /// `base^exponent` for a constant exponent, with its domain recorded.
    pub fn plain_power(&mut self, base: Id, exponent: Id) -> Id {
        if exponent == Id::ONE {
            return base;
        }
        let (coefficient, factors) = self.factors(base);
        if self.known_sign(exponent).is_none_or(|sign| sign < 0) {
            for &(factor, _) in &factors {
                self.require(factor, Condition::NonZero);
            }
            if coefficient.is_zero() {
                self.require(Id::ZERO, Condition::NonZero);
                return Id::ONE;
            }
        }
        if self.is_integer(exponent) {
            return self.monomial([(base, exponent)]);
        }
        if coefficient.is_zero() {
            return Id::ZERO;
        }
        let powers = self.unsigned_factors(coefficient, &factors);
        let powers: Vec<_> = powers.into_iter().map(|(base, own)| (base, self.mul(own, exponent))).collect();
        self.monomial(powers)
    }

    /// Rewrites a product that must not be negative as one of bases that are not, and guards them.
    pub(in crate::formula) fn unsigned_factors(
        &mut self,
        coefficient: Exact,
        factors: &[(Id, Id)],
    ) -> Vec<(Id, Id)> {
        let mut negative = coefficient.is_negative();
        let mut powers = vec![(self.number(coefficient.abs()), Id::ONE)];
        let mut signed = Vec::new();
        for &(base, exponent) in factors {
            match self.as_number(exponent).filter(|value| value.is_integer()).map(|n| !n.is_odd()) {
                // A base under a fractional exponent is guarded already.
                None => powers.push((base, exponent)),
                Some(_) if self.is_never_negative(base) => powers.push((base, exponent)),
                Some(true) => powers.push((self.plain_abs(base), exponent)),
                Some(false) if self.is_free(base) => signed.push((base, exponent)),
                Some(false) => {
                    let flip = self.likely_negative(base);
                    let base = if flip { self.neg(base) } else { base };
                    negative ^= flip;
                    self.require(base, Condition::NonNegative);
                    powers.push((base, exponent));
                }
            }
        }
        if negative || !signed.is_empty() {
            signed.push((if negative { Id::MINUS_ONE } else { Id::ONE }, Id::ONE));
            let rest = self.monomial(signed);
            self.require(rest, Condition::NonNegative);
            powers.push((rest, Id::ONE));
        }
        powers
    }

    /// Any expression as a number times powers.
    pub fn factors(&self, id: Id) -> (Exact, Vec<(Id, Id)>) {
        match self.expr(id) {
            Expr::Number(value) => (value.clone(), Vec::new()),
            Expr::Product(factors) => (Exact::ONE.clone(), factors.clone()),
            Expr::Sum(constant, terms) if constant.is_zero() && terms.len() == 1 => {
                (terms[0].1.clone(), self.factors(terms[0].0).1)
            }
            _ => (Exact::ONE.clone(), vec![(id, Id::ONE)]),
        }
    }

    /// The product of an expression's constant factors, and that of the others.
    pub fn constant_factor(&mut self, id: Id) -> (Id, Id) {
        let (coefficient, factors) = self.factors(id);
        let (fixed, varying): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|factor| self.is_constant(factor.0));
        if fixed.is_empty() && coefficient.is_one() {
            return (Id::ONE, id);
        }
        let constant = self.monomial(fixed);
        (self.scale(constant, &coefficient), self.monomial(varying))
    }

    /// The product of the powers. The caller answers for their domains.
    pub fn monomial(&mut self, powers: impl IntoIterator<Item = (Id, Id)>) -> Id {
        let mut all = Factors { coefficient: Exact::ONE.clone(), powers: Vec::new(), exponent: Id::ZERO };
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
                return Id::ONE;
            }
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

    /// The [`prime_powers`] of the number `id`. Each product asks again, so they are remembered.
    /// An exhausted algebra remembers nonsense, but it never recovers.
    pub(super) fn primes(&mut self, id: Id, value: &Exact) -> Vec<(Id, i64)> {
        if let Some(known) = self.primes.get(&id) {
            return known.clone();
        }
        self.charge(value.bits() as usize / 8);
        let powers: Vec<_> =
            prime_powers(value).into_iter().map(|(prime, count)| (self.number(prime), count)).collect();
        self.primes.insert(id, powers.clone());
        powers
    }

    fn collect(&mut self, all: &mut Factors, base: Id, exponent: Id) {
        self.work += all.powers.len() / 64;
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

/// A positive number as powers of small primes and of what is left over.
fn prime_powers(value: &Exact) -> Vec<(Exact, i64)> {
    let (value, mut powers) = (value.to_rational(), Vec::new());
    for (part, sign) in [(value.numer(), 1), (value.denom(), -1)] {
        let mut rest = part.clone();
        for divisor in 2..=LARGEST_TRIAL_DIVISOR {
            if rest == 1 {
                break;
            }
            if rest.is_divisible_u(divisor) {
                let count = rest.remove_factor_mut(&divisor.into());
                powers.push((divisor.into(), sign * i64::from(count)));
            }
        }
        let mut count = sign;
        for degree in [2, 3, 5] {
            while rest > 1 && rest.is_perfect_power() {
                let (root, left) = rest.clone().root_rem(Integer::new(), degree);
                if left != 0 {
                    break;
                }
                (rest, count) = (root, count * i64::from(degree));
            }
        }
        if rest != 1 {
            powers.push((Rational::from(rest).into(), count));
        }
    }
    powers
}
