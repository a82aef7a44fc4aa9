//! Writes an expression as its value on an edge plus a change that is free of cancellation.

use crate::formula::exact::Exact;
use rustc_hash::FxHashMap;

use crate::formula::algebra::{Algebra, Axis, Expr, Func, Id};
use crate::formula::function::{Backend, Declaration, Family, Remainder};

/// Powers with small numerators and denominators have algebraic differences.
const MAX_NUMERATOR: u32 = 1 << 20;
const MAX_DENOMINATOR: u32 = 8;

/// `start + change` is the expression, and `start` does not depend on the axis.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub start: Id,
    pub change: Id,
}

struct Splitter<'a> {
    algebra: &'a mut Algebra,
    axis: Axis,
    known: FxHashMap<Id, Split>,
}

impl Algebra {
    /// Fails if the expression has no limit on the edge, as far as its shape shows.
    pub(super) fn split(&mut self, id: Id, axis: Axis) -> Option<Split> {
        if self.is_zero_along_curve(id, axis) {
            return None;
        }
        Splitter { algebra: self, axis, known: FxHashMap::default() }.split(id)
    }

    /// The same, for a free variable at 0.
    pub(in crate::formula::algebra) fn start_and_change(&mut self, id: Id, axis: Axis) -> Option<(Id, Id)> {
        self.split(id, axis).map(|parts| (parts.start, parts.change))
    }

    /// The expression as its value on an edge plus its change, if doubles lose that value.
    pub(in crate::formula::algebra) fn centred(&mut self, id: Id) -> Id {
        if !self.centres || self.is_free(id) {
            return id;
        }
        let along = |this: &mut Self, axis| {
            let Split { start, change } = this.split(id, axis).filter(|parts| parts.change != id)?;
            let start = if this.is_zero(start) { Id::ZERO } else { this.centred(start) };
            let change = this.factor(change);
            let change = this.with_bases(change, Self::centred);
            Some(this.add(start, change))
        };
        let rewritten = self
            .blurred_edges(id)
            .into_iter()
            .find_map(|axis| self.attempt(|this| this.rewriting(|this| along(this, axis))));
        rewritten.unwrap_or(id)
    }
}

impl Splitter<'_> {
    fn split(&mut self, id: Id) -> Option<Split> {
        let (algebra, bit) = (&*self.algebra, 1 << self.axis);
        if !algebra.depends_on(id, self.axis) {
            return Some(Split { start: id, change: Id::ZERO });
        }
        if algebra.wild(id) & bit != 0 || algebra.exhausted() {
            return None;
        }
        if algebra.flat(id) & bit != 0 || !algebra.gauge_of(id, self.axis).is_one() {
            return Some(Split { start: Id::ZERO, change: id });
        }
        if let Some(&parts) = self.known.get(&id) {
            return Some(parts);
        }
        let parts = match &*algebra.shared(id) {
            Expr::Sum(..) => self.sum(id)?,
            Expr::Product(factors) => self.product(id, factors)?,
            call if let Some((func, arguments)) = call.as_call() => self.call(func, arguments)?,
            &Expr::Curve(index, x) => {
                let Split { start: x0, change: run } = self.split_exactly(x)?;
                let start = self.algebra.height(index, x0);
                Split { start, change: self.algebra.rise(index, [x0, start, run, id])? }
            }
            _ => Split { start: Id::ZERO, change: id },
        };
        self.known.insert(id, parts);
        Some(parts)
    }

    /// As [`Self::split`], with a start that is provably zero or constant written so.
    fn split_exactly(&mut self, id: Id) -> Option<Split> {
        let parts = self.split(id)?;
        let is_zero = parts.change != Id::ZERO && self.algebra.is_zero(parts.start);
        let start = if is_zero { Id::ZERO } else { self.as_constant(parts.start).unwrap_or(parts.start) };
        Some(Split { start, ..parts })
    }

    /// The constant that is left when the factors of an expression cancel, as in (π + πσ)/(1 + σ).
    fn as_constant(&mut self, id: Id) -> Option<Id> {
        let algebra = &mut *self.algebra;
        if algebra.is_constant(id) || !algebra.seems_constant(id) {
            return None;
        }
        algebra.attempt(|this| {
            this.rewriting(|this| Some(this.factor(id)).filter(|&form| this.is_constant(form)))
        })
    }

    fn sum(&mut self, id: Id) -> Option<Split> {
        let mut starts = self.algebra.terms(id);
        let mut changes = starts.clone();
        for (start, change) in starts.iter_mut().zip(&mut changes) {
            Split { start: start.0, change: change.0 } = self.split(start.0)?;
        }
        let change = self.algebra.sum_terms(&changes);
        Some(Split { start: self.algebra.sum_terms(&starts), change: self.algebra.take_out_common(change) })
    }

    fn product(&mut self, id: Id, factors: &[(Id, Id)]) -> Option<Split> {
        let (mut start, mut changes) = (Id::ONE, Vec::new());
        // ab - a₀b₀ = (a - a₀)·b + a₀·(b - b₀).
        for (index, &(base, exponent)) in factors.iter().enumerate() {
            let parts = self.power(id, base, exponent)?;
            let later = self
                .algebra
                .keeping(id, |_, other| factors[index + 1..].iter().any(|factor| factor.0 == other));
            changes.push(self.algebra.product(&[later, start, parts.change]));
            start = self.algebra.mul(start, parts.start);
        }
        let change = self.algebra.sum(changes);
        Some(Split { start, change: self.algebra.take_out_common(change) })
    }

    /// A power that is a factor of `product`.
    fn power(&mut self, product: Id, base: Id, exponent: Id) -> Option<Split> {
        let parts = self.split_exactly(base)?;
        let algebra = &mut *self.algebra;
        let value = algebra.keeping(product, |_, other| other == base);
        if parts.change == Id::ZERO {
            let start = if parts.start == base { value } else { algebra.powers(&[(parts.start, exponent)]) };
            return Some(Split { start, change: Id::ZERO });
        }
        let start = algebra.power(parts.start, exponent);
        if parts.start == Id::ZERO {
            return (start == Id::ZERO)
                .then(|| Split { start, change: algebra.power(parts.change, exponent) });
        }
        let fraction = algebra
            .as_number(exponent)
            .and_then(Exact::parts)
            .map(|(above, below)| (above, below.unsigned_abs()));
        let fraction = fraction
            .filter(|(above, below)| above.unsigned_abs() <= MAX_NUMERATOR && *below <= MAX_DENOMINATOR);
        let Some((numerator, denominator)) = fraction else {
            // u^a - u₀^a = u₀^a·(exp(a·log(u/u₀)) - 1).
            let terms = [start, exponent, parts.start, parts.change];
            let change = algebra.run(terms, |[start, exponent, base, change]| {
                Some(start * Family::Exp.tail(1, Family::Log.tail(1, change / base) * exponent))
            })?;
            return Some(Split { start, change });
        };
        // With w = u^(1/k): u - u₀ = (w - w₀)·S_k and w^n - w₀^n = (w - w₀)·S_n.
        let root = algebra.number(Exact::ratio(1, denominator.into()));
        let roots = [algebra.powers(&[(base, root)]), algebra.power(parts.start, root)];
        let (above, below) =
            (self.power_quotient(roots, numerator.unsigned_abs()), self.power_quotient(roots, denominator));
        let quotient = self.algebra.div(above, below);
        let mut factors = vec![parts.change, quotient];
        if numerator < 0 {
            // 1/a - 1/a₀ = -(a - a₀)/(a·a₀).
            factors.extend([Id::MINUS_ONE, value, start]);
        }
        Some(Split { start, change: self.algebra.product(&factors) })
    }

    /// S_n = (a^n - b^n)/(a - b), as a polynomial.
    fn power_quotient(&mut self, [a, b]: [Id; 2], n: u32) -> Id {
        if n <= 1 {
            return self.algebra.number(n);
        }
        let lower = if n.is_multiple_of(2) { n / 2 } else { n - 1 };
        let rest = self.power_quotient([a, b], lower);
        let algebra = &mut *self.algebra;
        let exponent = algebra.number(lower);
        let b_power = algebra.plain_power(b, exponent);
        if n.is_multiple_of(2) {
            let a_power = algebra.plain_power(a, exponent);
            let sum = algebra.add(a_power, b_power);
            algebra.mul(rest, sum)
        } else {
            let product = algebra.mul(rest, a);
            algebra.add(product, b_power)
        }
    }

    fn call(&mut self, func: Func, [first, u]: [Id; 2]) -> Option<Split> {
        let Split { start: u0, change } = self.split_exactly(u)?;
        let algebra = &mut *self.algebra;
        let declared = match func {
            // It vanishes near the edge, to no finite order.
            Func::Ramp if algebra.likely_negative(u0) => {
                return Some(Split { start: Id::ZERO, change: algebra.plain_call(func, u) });
            }
            Func::Remainder(Remainder { family, order }) if u0 == Id::ZERO => {
                let next =
                    algebra.plain_call(Func::Remainder(Remainder { family, order: order + 1 }), change);
                Some(algebra.mul(change, next))
            }
            _ => algebra.attempt(|this| this.run([first, u, u0, change], |terms| func.change(terms))),
        };
        let Some(change) = declared else {
            let definition = algebra.definition(func, [first, u])?;
            return self.split(definition);
        };
        let change = algebra.take_out_common(change);
        Some(Split {
            start: algebra.call_with(func, [if func.arity() == 1 { u0 } else { first }, u0]),
            change,
        })
    }
}
