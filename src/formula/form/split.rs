//! Writes an expression as its value on an edge plus a change that is free of cancellation.

use crate::formula::exact::Exact;
use rustc_hash::FxHashMap;

use crate::formula::algebra::{Algebra, Axis, Expr, Func, Id};
use crate::formula::remainder::{Family, Remainder};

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
        Splitter { algebra: self, axis, known: FxHashMap::default() }.split(id)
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
            Expr::Product(factors) => self.product(factors)?,
            &Expr::Call(func, argument) => self.call(func, argument)?,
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
        let mark = algebra.mark();
        let constant = algebra.rewriting(|this| Some(this.factor(id)).filter(|&form| this.is_constant(form)));
        if constant.is_none() {
            algebra.forget_since(mark);
        }
        constant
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

    fn product(&mut self, factors: &[(Id, Id)]) -> Option<Split> {
        let (mut start, mut changes) = (Id::ONE, Vec::new());
        // ab - a₀b₀ = (a - a₀)·b + a₀·(b - b₀).
        for (index, &(base, exponent)) in factors.iter().enumerate() {
            let parts = self.power(base, exponent)?;
            let later = factors[index + 1..].iter().copied();
            changes.push(self.algebra.monomial(later.chain([(start, Id::ONE), (parts.change, Id::ONE)])));
            start = self.algebra.mul(start, parts.start);
        }
        let change = self.algebra.sum(changes);
        Some(Split { start, change: self.algebra.take_out_common(change) })
    }

    fn power(&mut self, base: Id, exponent: Id) -> Option<Split> {
        let parts = self.split_exactly(base)?;
        let algebra = &mut *self.algebra;
        if parts.change == Id::ZERO {
            return Some(Split { start: algebra.monomial([(parts.start, exponent)]), change: Id::ZERO });
        }
        let (start, value) = (algebra.power(parts.start, exponent), algebra.monomial([(base, exponent)]));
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
            let log = self.log_change(parts);
            let log = self.algebra.mul(log, exponent);
            let growth = self.tail(Family::Exp, 1, log);
            return Some(Split { start, change: self.algebra.mul(start, growth) });
        };
        // With w = u^(1/k): u - u₀ = (w - w₀)·S_k and w^n - w₀^n = (w - w₀)·S_n.
        let root = algebra.number(Exact::ratio(1, denominator.into()));
        let roots = [algebra.monomial([(base, root)]), algebra.power(parts.start, root)];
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

    /// The terms of a family's series from z^order on.
    fn tail(&mut self, family: Family, order: u32, z: Id) -> Id {
        let remainder = self.algebra.plain_call(Func::Remainder(Remainder { family, order }), z);
        let order = self.algebra.number(order);
        self.algebra.monomial([(z, order), (remainder, Id::ONE)])
    }

    /// log(u/u₀).
    fn log_change(&mut self, u: Split) -> Id {
        let ratio = self.algebra.div(u.change, u.start);
        self.tail(Family::Log, 1, ratio)
    }

    fn call(&mut self, func: Func, u: Id) -> Option<Split> {
        let parts = self.split_exactly(u)?;
        let Split { start: u0, change } = parts;
        let at_zero = u0 == Id::ZERO;
        let change = match func {
            Func::Exp => {
                let (start, growth) = (self.algebra.call(func, u0), self.tail(Family::Exp, 1, change));
                self.algebra.mul(start, growth)
            }
            Func::Log if !at_zero => self.log_change(parts),
            Func::Sin | Func::Cos => {
                // f(u₀ + Δ) - f(u₀) = f'(u₀)·sin Δ + f(u₀)·(cos Δ - 1).
                let (sine, versine) = (self.tail(Family::Sin, 1, change), self.tail(Family::Cos, 2, change));
                let algebra = &mut *self.algebra;
                let (other, sign) =
                    if func == Func::Sin { (Func::Cos, Id::ONE) } else { (Func::Sin, Id::MINUS_ONE) };
                let (slope, start) = (algebra.call(other, u0), algebra.call(func, u0));
                let (first, second) = (algebra.product(&[sign, slope, sine]), algebra.mul(start, versine));
                let sum = algebra.add(first, second);
                algebra.take_out_common(sum)
            }
            Func::Atan if at_zero => self.tail(Family::Atan, 1, change),
            Func::Atan => {
                // tan((atan u - atan u₀)/2) = Δ/(1 + u·u₀ + sqrt(1 + u²)·sqrt(1 + u₀²)).
                let algebra = &mut *self.algebra;
                let (root, root0) = (algebra.hypotenuse(u), algebra.hypotenuse(u0));
                let terms = [Id::ONE, algebra.mul(u, u0), algebra.mul(root, root0)];
                let divisor = algebra.sum(terms);
                let tangent = algebra.div(change, divisor);
                let half = self.tail(Family::Atan, 1, tangent);
                self.algebra.scale(half, &Exact::from(2))
            }
            // It vanishes near the edge, to no finite order.
            Func::Ramp if self.algebra.likely_negative(u0) => {
                return Some(Split { start: Id::ZERO, change: self.algebra.plain_call(func, u) });
            }
            Func::Abs | Func::Ramp if !at_zero => {
                // |u| - |u₀| = Δ·(u + u₀)/(|u| + |u₀|), and max(u, 0) = (u + |u|)/2.
                let algebra = &mut *self.algebra;
                let (size, size0) = (algebra.call(Func::Abs, u), algebra.call(Func::Abs, u0));
                let (above, below) = (algebra.add(u, u0), algebra.add(size, size0));
                let mut slope = algebra.div(above, below);
                if func == Func::Ramp {
                    slope = algebra.add(slope, Id::ONE);
                    slope = algebra.scale(slope, Exact::HALF);
                }
                algebra.mul(change, slope)
            }
            Func::Remainder(Remainder { family, order }) if at_zero => {
                let next =
                    self.algebra.plain_call(Func::Remainder(Remainder { family, order: order + 1 }), change);
                self.algebra.mul(change, next)
            }
            _ => {
                let definition = self.algebra.definition(func, u)?;
                return self.split(definition);
            }
        };
        Some(Split { start: self.algebra.call(func, u0), change })
    }
}
