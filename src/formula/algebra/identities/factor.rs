//! Takes the powers of σ and Λ, and steep exponentials, out of an expression.

use crate::formula::algebra::{Algebra, Axis, Expr, Func, Gauge, Id};
use crate::formula::axes::{innermost, is_mixed, members};
use crate::formula::exact::Exact;

/// The most rewritings that may be under way at once. It bounds the recursion, and the order of a zero.
const MAX_REWRITINGS: u32 = 64;

impl Algebra {
    /// The expression as a product whose other factors do not vanish on an edge, where that works.
    pub fn factor(&mut self, id: Id) -> Id {
        if self.is_free(id)
            || self.as_number(id).is_some()
            || self.gauge_axis(id).is_some()
            || self.exhausted()
        {
            return id;
        }
        if let Some(known) = self.ledger.form(id) {
            return known;
        }
        let result = self.factor_anew(id);
        self.ledger.remember(id, result);
        self.ledger.remember(result, result);
        result
    }

    fn factor_anew(&mut self, id: Id) -> Id {
        if self.factors(id).1[..] != [(id, Id::ONE)] {
            // A base under any other exponent was factored when the power was made.
            let product = self.with_bases(id, Self::factor);
            if self.wild(product) == 0 {
                return product;
            }
            // An exponential that came from merging several has its argument factored again.
            let exponential = self.call(Func::Exp, self.exponent_of(product));
            return self.with_exponential(product, exponential);
        }
        if self.is_zero(id) {
            return Id::ZERO;
        }
        match *self.expr(id) {
            Expr::Call(Func::Exp, argument) => self.call(Func::Exp, argument),
            Expr::Sum(..) if !self.is_constant(id) => {
                let mut sum = id;
                // An inner sum can hide an exponential that all terms share.
                if self.wild(id) != 0 || self.reachable([id]).into_iter().any(|part| self.flat(part) != 0) {
                    let mut terms = self.terms(id);
                    terms.iter_mut().for_each(|term| term.0 = self.factor(term.0));
                    sum = self.sum_terms(&terms);
                }
                match self.take_out_common(sum) {
                    product if product != id => {
                        self.rewriting(|this| Some(this.factor(product))).unwrap_or(product)
                    }
                    _ => self.regroup(id).unwrap_or_else(|| self.peel(id)),
                }
            }
            _ => self.peel(id),
        }
    }

    /// Takes out what the terms without the innermost axis, as one, share with each of the others.
    /// Nested limits leave such sums: 1 - x - y is (1 - x) - (1 - x)·τ on a simplex.
    fn regroup(&mut self, sum: Id) -> Option<Id> {
        let last = (self.axes() > 2).then(|| innermost(self.varies(sum)))?;
        let (inner, outer): (Vec<_>, Vec<_>) =
            self.terms(sum).into_iter().partition(|term| self.depends_on(term.0, last));
        let outer = self.sum_terms(&outer);
        if self.is_constant(outer) || !inner.iter().all(|term| is_mixed(self.varies(term.0))) {
            return None;
        }
        let regrouped = |this: &mut Self| {
            let (mut terms, outer) = (inner.clone(), this.factor(outer));
            terms.iter_mut().for_each(|term| term.0 = this.factor(term.0));
            terms.push(this.as_one_term(outer));
            let gauges = this.dominant_gauges(&terms, sum);
            let product = this.take_out(&terms, gauges)?;
            Some(this.factor(product))
        };
        self.attempt(|this| this.rewriting(regrouped))
    }

    /// A multiple of the base under which a sum stands in products.
    fn as_one_term(&mut self, id: Id) -> (Id, Exact) {
        let square = self.mul(id, id);
        if let [(base, _)] = self.factors(square).1[..]
            && let (Some(own), Some(other)) = (self.terms(id).first(), self.terms(base).first())
            && let ratio = &own.1 * &other.1.recip()
            && self.scale(base, &ratio) == id
        {
            return (base, ratio);
        }
        (id, Exact::ONE.clone())
    }

    /// Runs a step that goes on with new expressions, unless too many are under way.
    pub(super) fn rewriting<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.rewritings += 1;
        let result = (self.rewritings <= MAX_REWRITINGS).then(|| step(self)).flatten();
        self.rewritings -= 1;
        result
    }

    /// Where an expression is exactly zero on an edge, goes on with its difference from that edge.
    fn peel(&mut self, id: Id) -> Id {
        // The remainders of one axis can hide the zero on another's edge from the exact test.
        let second_best = std::cell::Cell::new(None);
        let best = members(self.varies(id)).find_map(|axis| {
            self.attempt(|this| {
                let form = this.peel_along(id, axis)?;
                if this.keeps_later_zero(form, axis) {
                    second_best.set(second_best.get().or(Some(axis)));
                    return None;
                }
                Some(form)
            })
        });
        best.or_else(|| self.attempt(|this| this.peel_along(id, second_best.get()?))).unwrap_or(id)
    }

    fn peel_along(&mut self, id: Id, axis: Axis) -> Option<Id> {
        self.is_worth_peeling(id, axis).then_some(())?;
        self.rewriting(|this| {
            let parts =
                this.split(id, axis).filter(|parts| parts.change != id && this.is_zero(parts.start))?;
            Some(this.factor(parts.change))
        })
    }

    /// A sum as an exponential, gauges and its shared factors, times a sum.
    pub(super) fn take_out_common(&mut self, sum: Id) -> Id {
        let mut terms = self.terms(sum);
        if terms.len() < 2 {
            return sum;
        }
        let leader = self.dominant_exponent(&terms);
        for term in terms.iter_mut().filter(|_| leader.is_some()) {
            let gap = self.sub(self.exponent_of(term.0), leader.unwrap_or(Id::ZERO));
            let ratio = self.call(Func::Exp, gap);
            term.0 = self.with_exponential(term.0, ratio);
        }
        let gauges = self.dominant_gauges(&terms, sum);
        let rest = self.take_out(&terms, gauges);
        let Some(leader) = leader else { return rest.unwrap_or(sum) };
        let (steep, rest) = (self.call(Func::Exp, leader), rest.unwrap_or_else(|| self.sum_terms(&terms)));
        self.mul(steep, rest)
    }

    /// log σ.
    pub fn log_distance(&mut self, axis: Axis) -> Id {
        let (four, depth) = (self.number(4), self.leaf(Expr::Depth(axis)));
        self.sub(four, depth)
    }

    /// The logarithm of a gauge.
    pub fn log_gauge(&mut self, gauge: Gauge, axis: Axis) -> Id {
        if gauge.is_one() {
            return Id::ZERO;
        }
        let (log, depth, ratio) =
            (self.log_distance(axis), self.leaf(Expr::Depth(axis)), self.leaf(Expr::LogDepth(axis)));
        let (first, second) = (self.mul(gauge.power, log), self.product(&[gauge.depth, depth, ratio]));
        self.add(first, second)
    }

    /// Factors the argument of an exponential, each axis apart where they do not interact.
    pub fn factor_exponent(&mut self, exponent: Id) -> Vec<Id> {
        let groups = self.by_axes(exponent);
        let competing = self.competing_axes(&groups);
        let (joined, apart): (Vec<_>, Vec<_>) =
            groups.into_iter().partition(|group| group.0 & !competing == 0);
        let joined = self.sum(joined.into_iter().map(|group| group.1));
        [joined]
            .into_iter()
            .chain(apart.into_iter().map(|group| group.1))
            .map(|group| if self.wild(group) == 0 { group } else { self.factor(group) })
            .collect()
    }
}
