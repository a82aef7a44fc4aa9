//! Lays an expression out on a tape, so that each operation depends on as few axes as it can.

mod damped;
mod steep;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::code::{Op, Purpose, Slot, Tape, Writer};
use crate::formula::algebra::{Algebra, Expr, Func, Gauge, Id, Terms};
use crate::formula::axes::{Axes, Axis, innermost, is_mixed, members};
use crate::formula::exact::Exact;
use crate::formula::function::Declaration;

pub(super) use damped::damped;

impl Tape {
    pub fn of(algebra: &mut Algebra, id: Id, purpose: Purpose) -> Self {
        let mut builder = Builder::new(algebra, purpose);
        if let Purpose::Sum(first) = purpose {
            let mut outputs = Short::new();
            let whole = builder
                .algebra
                .is_steep(id)
                .then(|| Short::from_slice(&[(builder.algebra.varies(id), builder.value(id))]));
            for (axes, slot) in whole.unwrap_or_else(|| builder.factors_by_axes(id)) {
                let key = (if axes == 0 { first } else { innermost(axes) }, is_mixed(axes));
                let product: &mut Option<Slot> = entry(&mut outputs, key);
                *product = Some(product.map_or(slot, |other| builder.emit(Op::Mul(other, slot))));
            }
            builder.writer.tape.outputs =
                outputs.into_iter().filter_map(|((axis, _), slot)| Some((axis, slot?))).collect();
            return builder.writer.tape;
        }
        let checked = builder.guards(0);
        builder.writer.tape.outputs = vec![(0, builder.value(id))];
        // Laying out the value can itself add guards.
        builder.guards(checked);
        builder.writer.tape
    }
}

type Short<T> = SmallVec<[T; 4]>;

/// The value under a key in a sorted list, which is too short to repay a map.
fn entry<K: Ord + Copy, V: Default>(list: &mut Short<(K, V)>, key: K) -> &mut V {
    let index = list.partition_point(|pair| pair.0 < key);
    if list.get(index).is_none_or(|pair| pair.0 != key) {
        list.insert(index, (key, V::default()));
    }
    &mut list[index].1
}

struct Builder<'a> {
    algebra: &'a mut Algebra,
    purpose: Purpose,
    writer: Writer,
    known: FxHashMap<Id, Slot>,
}

impl<'a> Builder<'a> {
    fn new(algebra: &'a mut Algebra, purpose: Purpose) -> Self {
        let known = FxHashMap::with_capacity_and_hasher(Writer::USUAL_LENGTH, Default::default());
        Self { writer: Writer::new(algebra.axes()), algebra, purpose, known }
    }

    fn is_for_sum(&self) -> bool {
        matches!(self.purpose, Purpose::Sum(_))
    }

    fn emit(&mut self, op: Op) -> Slot {
        self.writer.emit(op)
    }

    /// Checks the guards from this index on, and returns their number.
    fn guards(&mut self, mut index: usize) -> usize {
        while let Some(guard) = self.algebra.guards().get(index).filter(|_| self.purpose != Purpose::Value) {
            let (base, condition) = (guard.base, guard.condition);
            let base = self.value(base);
            self.emit(Op::Guard(base, condition, index));
            index += 1;
        }
        index
    }

    fn value(&mut self, id: Id) -> Slot {
        if let Some(&slot) = self.known.get(&id) {
            return slot;
        }
        let slot = match *self.algebra.expr(id) {
            _ if self.algebra.is_constant(id) => self.emit(Op::Constant(id)),
            Expr::Free(axis) | Expr::Distance(axis) => self.emit(Op::Variable(axis)),
            Expr::LogDepth(axis) => self.emit(Op::LogDepth(axis)),
            Expr::Sum(ref constant, ref terms) if terms.len() > 1 || !constant.is_zero() => self.sum(id),
            Expr::Call(func, argument) if func != Func::Exp => self.call(func, argument),
            Expr::Curve(index, argument) => {
                let argument = self.value(argument);
                self.emit(Op::Curve(index, argument))
            }
            Expr::Ordered(func, order, argument) => {
                let (order, argument) = (self.value(order), self.value(argument));
                self.emit(Op::Ordered(func, order, argument))
            }
            _ => {
                let product = self
                    .factors_by_axes(id)
                    .into_iter()
                    .map(|factor| factor.1)
                    .reduce(|a, b| self.emit(Op::Mul(a, b)));
                let plain = product.unwrap_or_else(|| self.emit(Op::Constant(Id::ONE)));
                if self.purpose != Purpose::Value && self.algebra.is_steep(id) {
                    self.steep(id, plain)
                } else {
                    plain
                }
            }
        };
        self.known.insert(id, slot);
        slot
    }

    /// Adds the terms in the order of the axes they depend on, so that partial sums depend on few.
    fn sum(&mut self, id: Id) -> Slot {
        let (fixed, terms): (Terms, Terms) =
            self.algebra.terms(id).into_iter().partition(|term| self.algebra.is_constant(term.0));
        let constant = self.algebra.sum_terms(&fixed);
        let mut constant = (constant != Id::ZERO).then(|| self.value(constant));
        let mut groups: Short<(Axes, Option<Slot>)> = Short::new();
        for (term, coefficient) in terms {
            let group = entry(&mut groups, self.algebra.varies(term));
            *group = Some(match group.or_else(|| constant.take()) {
                Some(partial) if coefficient == *Exact::NEG_ONE => {
                    let term = self.value(term);
                    self.emit(Op::Sub(partial, term))
                }
                partial => {
                    let term = self.algebra.scale(term, &coefficient);
                    let term = self.value(term);
                    partial.map_or(term, |partial| self.emit(Op::Add(partial, term)))
                }
            });
        }
        let total = groups
            .into_iter()
            .filter_map(|group| group.1)
            .chain(constant)
            .reduce(|a, b| self.emit(Op::Add(a, b)));
        total.unwrap_or_else(|| self.value(Id::ZERO))
    }

    fn call(&mut self, func: Func, argument: Id) -> Slot {
        if matches!(func, Func::Sin | Func::Cos)
            && let Some([outer, inner]) = self.separated(argument)
        {
            // The addition theorem leaves only products to the innermost loop.
            let [sin_a, cos_a, sin_b, cos_b] =
                [(Func::Sin, outer), (Func::Cos, outer), (Func::Sin, inner), (Func::Cos, inner)]
                    .map(|(func, angle)| self.call(func, angle));
            let (first, second) = if func == Func::Sin { (sin_a, cos_a) } else { (cos_a, sin_a) };
            let (first, second) = (self.emit(Op::Mul(first, cos_b)), self.emit(Op::Mul(second, sin_b)));
            return self.emit(if func == Func::Sin {
                Op::Add(first, second)
            } else {
                Op::Sub(first, second)
            });
        }
        let argument = self.value(argument);
        self.emit(Op::Call(func, argument))
    }

    /// For a sum: an expression on several axes, as a part without the innermost and a part on that alone.
    fn separated(&mut self, id: Id) -> Option<[Id; 2]> {
        let last: Axes = 1
            << Some(self.algebra.varies(id))
                .filter(|&axes| self.is_for_sum() && is_mixed(axes))
                .map(innermost)?;
        let mut groups = self.algebra.by_axes(id);
        groups.retain(|group| group.0 & last != 0);
        let [(_, inner)] = groups[..] else { return None };
        (groups[0].0 == last).then(|| [self.algebra.sub(id, inner), inner])
    }

    /// The products of the factors that depend on the same axes, in the order of those sets.
    fn factors_by_axes(&mut self, id: Id) -> Short<(Axes, Slot)> {
        let (coefficient, mut factors) = self.algebra.factors(id);
        let constant = if factors.iter().any(|factor| self.algebra.is_constant(factor.0)) {
            self.algebra.without(id, |algebra, base| !algebra.is_constant(base))
        } else {
            self.algebra.number(coefficient)
        };
        let (mut above, mut below) = (Short::new(), Short::new());
        above.extend((constant != Id::ONE).then(|| self.value(constant)));
        factors.retain(|factor| !self.algebra.is_constant(factor.0));
        let is_flat = self.algebra.flat(id) != 0;
        self.writer.tape.has_tails |= is_flat;
        let is_damped = self.purpose == Purpose::Range && self.algebra.axes() > 2 && is_flat;
        let damped = is_damped.then(|| self.damped_factors(id)).flatten();
        let (exponent, gauges) = match damped {
            Some((slots, exponent, gauges)) => {
                above.extend(slots);
                (exponent, gauges)
            }
            None => self.exponent_and_gauges(id),
        };
        above.extend(gauges.into_iter().map(|(axis, gauge)| self.gauge(gauge, axis)));
        above.extend(self.exponential(exponent));
        factors.retain(|factor| self.is_ordinary(factor.0));
        for (base, exponent) in factors {
            let (slot, inverted) = self.power(base, exponent);
            if inverted { below.push(slot) } else { above.push(slot) }
        }

        let mut products: Short<(Axes, [Option<Slot>; 2])> = Short::new();
        for (side, slots) in [above, below].into_iter().enumerate() {
            for slot in slots {
                let product = &mut entry(&mut products, self.writer.tape.varies[slot])[side];
                *product = Some(product.map_or(slot, |other| self.emit(Op::Mul(other, slot))));
            }
        }
        let quotient = |(axes, sides): (Axes, [Option<Slot>; 2])| match sides {
            [Some(a), Some(b)] => Some((axes, self.emit(Op::Div(a, b)))),
            [None, Some(b)] => Some((axes, self.emit(Op::Recip(b)))),
            [a, None] => Some((axes, a?)),
        };
        products.into_iter().filter_map(quotient).collect()
    }

    /// Whether a base is neither σ, Λ nor the exponential.
    fn is_ordinary(&self, base: Id) -> bool {
        self.algebra.gauge_axis(base).is_none()
            && (self.algebra.is_constant(base)
                || !matches!(self.algebra.expr(base), Expr::Call(Func::Exp, _)))
    }

    /// The argument of a product's exponential, if that varies, and the gauges that stay outside it.
    fn exponent_and_gauges(&mut self, id: Id) -> (Id, Vec<(Axis, Gauge)>) {
        let mut exponent = Some(self.algebra.exponent_of(id))
            .filter(|&own| !self.algebra.is_constant(own))
            .unwrap_or(Id::ZERO);
        let mut gauges = Vec::new();
        for axis in members(self.algebra.varies(id)) {
            let gauge = self.algebra.gauge_of(id, axis);
            let beaten = self.algebra.flat(id) & (1 << axis) != 0 && !gauge.is_bounded(self.algebra);
            if self.purpose == Purpose::Range && beaten {
                let log = self.algebra.log_gauge(gauge, axis);
                let sum = self.algebra.add(exponent, log);
                let groups = self.algebra.factor_exponent(sum);
                exponent = self.algebra.sum(groups);
            } else if !gauge.is_one() {
                gauges.push((axis, gauge));
            }
        }
        (exponent, gauges)
    }

    fn gauge(&mut self, gauge: Gauge, axis: Axis) -> Slot {
        match self.algebra.as_small_integer(gauge.power) {
            Some(count) if gauge.is_polynomial(self.algebra) => {
                let variable = self.emit(Op::Variable(axis));
                self.writer.whole_power(variable, count.unsigned_abs().into())
            }
            _ => self.emit(Op::Gauge(axis, gauge)),
        }
    }

    fn exponential(&mut self, exponent: Id) -> Vec<Slot> {
        match self.separated(exponent) {
            Some(parts) => parts.into_iter().flat_map(|part| self.exponential(part)).collect(),
            None => Vec::from_iter((exponent != Id::ZERO).then(|| self.call(Func::Exp, exponent))),
        }
    }

    /// A power, or its reciprocal and `true`.
    fn power(&mut self, base: Id, exponent: Id) -> (Slot, bool) {
        let twice = |value: &Exact| {
            Some(value * &2.into()).filter(Exact::is_integer)?.with(|twice| twice.numer().to_i64())
        };
        let Some(halves) = self.algebra.as_number(exponent).and_then(twice) else {
            let (base, exponent) = (self.value(base), self.value(exponent));
            return (self.emit(Op::Power(base, exponent)), false);
        };
        let mut inverted = halves < 0;
        let mut slot = match *self.algebra.expr(base) {
            Expr::Call(func, argument)
                if let Some(reciprocal) = func.facts().reciprocal
                    && std::mem::take(&mut inverted) =>
            {
                self.call(reciprocal, argument)
            }
            _ => self.value(base),
        };
        let mut count = halves.unsigned_abs();
        if count.is_multiple_of(2) {
            count /= 2;
        } else {
            slot = self.emit(Op::Sqrt(slot));
        }
        if inverted && !self.is_for_sum() {
            // The box of a power can hold 0 where that of its base does not.
            (slot, inverted) = (self.emit(Op::Recip(slot)), false);
        }
        (self.writer.whole_power(slot, count), inverted)
    }
}
