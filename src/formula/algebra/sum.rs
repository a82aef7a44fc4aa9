//! Sums: flat, with like terms collected.

use crate::formula::axes::Axes;
use crate::formula::exact::Exact;
use smallvec::smallvec;

use super::{Algebra, Expr, Id, Terms};

impl Algebra {
    pub fn add(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (Id::ZERO, other) | (other, Id::ZERO) => other,
            _ => self.sum([a, b]),
        }
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        if b == Id::ZERO { a } else { self.combine([(a, Exact::ONE), (b, Exact::NEG_ONE)]) }
    }

    pub fn neg(&mut self, a: Id) -> Id {
        self.scale(a, Exact::NEG_ONE)
    }

    pub fn scale(&mut self, a: Id, factor: &Exact) -> Id {
        if factor == Exact::ONE { a } else { self.combine([(a, factor)]) }
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Id>) -> Id {
        self.combine(terms.into_iter().map(|term| (term, Exact::ONE)))
    }

    /// The sum of the given multiples.
    pub fn combine<'a>(&mut self, multiples: impl IntoIterator<Item = (Id, &'a Exact)>) -> Id {
        let mut constant = Exact::ZERO.clone();
        let mut terms = Terms::new();
        for (id, factor) in multiples {
            let times = |value: &Exact| if factor.is_one() { value.clone() } else { value * factor };
            match self.expr(id) {
                Expr::Number(value) => constant = &constant + &times(value),
                Expr::Sum(own, list) => {
                    if !own.is_zero() {
                        constant = &constant + &times(own);
                    }
                    terms.extend(list.iter().map(|(term, value)| (*term, times(value))));
                }
                _ => terms.push((id, factor.clone())),
            }
            if !self.admits(&constant) {
                return Id::EXHAUSTED;
            }
        }
        self.charge(terms.len() / 4);
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            if alike {
                kept.1 = &kept.1 + &next.1;
            }
            alike
        });
        terms.retain(|term| !term.1.is_zero());
        if !terms.iter().all(|term| self.admits(&term.1)) {
            return Id::EXHAUSTED;
        }
        match terms.as_slice() {
            [] => self.number(constant),
            [(term, factor)] if constant.is_zero() && factor == Exact::ONE => *term,
            _ => self.intern(Expr::Sum(constant, terms)),
        }
    }

    /// The terms of any expression with their coefficients; a number is a multiple of 1.
    pub fn terms(&self, id: Id) -> Terms {
        let (constant, list): (&Exact, &[_]) = match self.expr(id) {
            Expr::Number(value) => (value, &[]),
            Expr::Sum(constant, list) => (constant, list),
            _ => return smallvec![(id, Exact::ONE.clone())],
        };
        let constant = (!constant.is_zero()).then(|| (Id::ONE, constant.clone()));
        constant.into_iter().chain(list.iter().cloned()).collect()
    }

    /// The inverse of [`Self::terms`].
    pub fn sum_terms(&mut self, terms: &[(Id, Exact)]) -> Id {
        self.combine(terms.iter().map(|(term, factor)| (*term, factor)))
    }

    /// The sums of the terms that depend on the same axes, in the order of those sets.
    pub fn by_axes(&mut self, id: Id) -> Vec<(Axes, Id)> {
        let mut terms = self.terms(id);
        terms.sort_by_key(|term| self.varies(term.0));
        let groups: Vec<_> = terms.chunk_by(|a, b| self.varies(a.0) == self.varies(b.0)).collect();
        groups.into_iter().map(|group| (self.varies(group[0].0), self.sum_terms(group))).collect()
    }

    /// `from + (to - from)·share`, written from the end that `share` starts at.
    pub fn between(&mut self, from: Id, to: Id, share: Id) -> Id {
        let span = self.sub(to, from);
        let from_the_far_end = matches!(self.expr(share), Expr::Sum(constant, _) if constant.is_one());
        let (start, share) = if from_the_far_end { (to, self.sub(share, Id::ONE)) } else { (from, share) };
        let offset = self.mul(span, share);
        self.add(start, offset)
    }
}
