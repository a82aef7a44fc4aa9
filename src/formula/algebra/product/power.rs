//! The ways to form a product, each of which answers for the domains of its factors.

use crate::formula::algebra::{Algebra, Condition, Expr, Func, Id, Powers};
use crate::formula::exact::Exact;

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
        if !self.is_constant(exponent) {
            return self.undefined();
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
    fn unsigned_factors(&mut self, coefficient: Exact, factors: &[(Id, Id)]) -> Vec<(Id, Id)> {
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

    /// The product of powers with constant exponents. A base under a fractional one must not be negative.
    pub fn powers(&mut self, powers: &[(Id, Id)]) -> Id {
        for &(base, exponent) in powers {
            if !self.is_constant(exponent) {
                return self.undefined();
            }
            if self.known_sign(exponent).is_none_or(|sign| sign < 0) {
                self.require(base, Condition::NonZero);
            }
            if !self.is_integer(exponent) {
                self.require(base, Condition::NonNegative);
            }
        }
        self.monomial(powers.iter().copied())
    }

    /// The product of those factors of an expression whose base passes. It may come with a coefficient of -1.
    pub fn keeping(&mut self, id: Id, passes: impl Fn(&Self, Id) -> bool) -> Id {
        let mut factors = self.factors(id).1;
        factors.retain(|factor| passes(self, factor.0));
        if factors[..] == [(id, Id::ONE)] { id } else { self.monomial(factors) }
    }

    /// The expression without the factors whose base is picked.
    pub fn without(&mut self, id: Id, is_picked: impl Fn(&Self, Id) -> bool) -> Id {
        let (coefficient, rest) =
            (self.coefficient(id), self.keeping(id, |this, base| !is_picked(this, base)));
        self.scale(rest, &coefficient)
    }

    /// The product of the constant factors that can stand alone, and that of the others.
    pub fn constant_factor(&mut self, id: Id) -> (Id, Id) {
        if self.is_steep(id) {
            return (Id::ONE, id);
        }
        let is_varying = |this: &Self, base| !this.is_constant(base);
        (self.without(id, is_varying), self.keeping(id, is_varying))
    }

    /// The argument of the exponential among the factors, or 0.
    pub fn exponent_of(&self, id: Id) -> Id {
        let argument = |factor: &(Id, Id)| {
            if let Expr::Call(Func::Exp, argument) = *self.expr(factor.0) { Some(argument) } else { None }
        };
        self.factors(id).1.iter().find_map(argument).unwrap_or(Id::ZERO)
    }

    /// The expression with another factor in place of its exponential.
    pub(in crate::formula::algebra) fn with_exponential(&mut self, id: Id, factor: Id) -> Id {
        let rest = self.without(id, |this, base| matches!(this.expr(base), Expr::Call(Func::Exp, _)));
        self.mul(rest, factor)
    }

    /// Replaces each base that stands under a natural exponent, and so needs no guard.
    pub(in crate::formula::algebra) fn with_bases(&mut self, id: Id, replace: fn(&mut Self, Id) -> Id) -> Id {
        let (coefficient, mut factors) = self.factors(id);
        for (base, exponent) in &mut factors {
            if self.is_natural(*exponent) {
                *base = replace(self, *base);
            }
        }
        factors.push((self.number(coefficient), Id::ONE));
        self.monomial(factors)
    }

    /// Σ terms as common·Σ (terms/common). The common factor is made of the given powers of σ and Λ,
    /// which are positive, and of the least power of each other base that all terms have. None if it is 1.
    pub(in crate::formula::algebra) fn take_out(
        &mut self,
        terms: &[(Id, Exact)],
        mut common: Vec<(Id, Id)>,
    ) -> Option<Id> {
        common.retain(|&(base, exponent)| {
            self.gauge_axis(base).is_some() && self.is_constant(exponent) && exponent != Id::ZERO
        });
        let lists: Vec<_> = terms.iter().map(|term| self.factors(term.0).1).collect();
        for &(base, _) in lists.first()?.iter().filter(|factor| self.gauge_axis(factor.0).is_none()) {
            let exponent_in = |list: &Powers| {
                let exponent = list.iter().find(|factor| factor.0 == base)?.1;
                Some((self.as_number(exponent)?, exponent))
            };
            let exponents: Option<Vec<_>> = lists.iter().map(exponent_in).collect();
            common.extend(exponents.and_then(|all| all.into_iter().min()).map(|least| (base, least.1)));
        }
        if common.is_empty() {
            return None;
        }
        let divisors: Vec<_> = common.iter().map(|&(base, exponent)| (base, self.neg(exponent))).collect();
        let mut terms = terms.to_vec();
        for term in &mut terms {
            term.0 = self.monomial(divisors.iter().copied().chain([(term.0, Id::ONE)]));
        }
        common.push((self.sum_terms(&terms), Id::ONE));
        Some(self.monomial(common))
    }
}
