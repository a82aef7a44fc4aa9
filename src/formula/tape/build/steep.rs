//! Lays out a product with huge exponents through its logarithm (docs/theory/forms.md, "Huge exponents").

use super::Builder;
use crate::formula::algebra::{Algebra, Expr, Func, Gauge, Id};
use crate::formula::exact::Exact;
use crate::formula::tape::code::{Op, Purpose, Slot, Tape};

impl Tape {
    /// A tape whose value has log|product| as its real part.
    pub(in crate::formula::tape) fn of_log_size(algebra: &mut Algebra, product: Id) -> Self {
        let mut builder = Builder::new(algebra, Purpose::Value);
        builder.writer.tape.outputs = vec![(0, builder.log_size(product))];
        builder.writer.tape
    }
}

impl Builder<'_> {
    pub(super) fn steep(&mut self, id: Id, plain: Slot) -> Slot {
        let (coefficient, factors) = self.algebra.factors(id);
        let sign = self.algebra.number(coefficient.sign());
        let mut sign = self.value(sign);
        for (base, exponent) in factors {
            if self.is_for_sum()
                && self.algebra.as_number(exponent).is_some_and(Exact::is_odd)
                && !self.algebra.is_never_negative(base)
            {
                let base = self.value(base);
                let size = self.emit(Op::Call(Func::Abs, base));
                let own = self.emit(Op::Div(base, size));
                sign = self.emit(Op::Mul(sign, own));
            }
        }
        let log_size = self.log_size(id);
        self.emit(Op::Steep(id, [plain, log_size, sign]))
    }

    /// E + Σ e·log|b|, for a product exp(E)·Π b^e.
    fn log_size(&mut self, id: Id) -> Slot {
        let ((coefficient, mut factors), (exponent, gauges)) =
            (self.algebra.factors(id), self.exponent_and_gauges(id));
        factors.retain(|factor| self.is_ordinary(factor.0));
        factors.push((self.algebra.number(coefficient.abs()), Id::ONE));
        let mut logs = Vec::new();
        for (axis, gauge) in gauges {
            // On a tail, a power of Λ has a bound only beside a power of σ.
            let kept = match gauge.depth {
                Id::ZERO => Id::ZERO,
                _ if self.algebra.is_huge(gauge.power) => Id::ONE,
                _ => gauge.power,
            };
            factors.push((self.algebra.leaf(Expr::Distance(axis)), self.algebra.sub(gauge.power, kept)));
            if gauge.depth != Id::ZERO {
                let slot = self.gauge(Gauge { power: kept, ..gauge }, axis);
                logs.push(self.emit(Op::LogSize(slot)));
            }
        }
        let sum = self.value(exponent);
        let mut sum = logs.into_iter().fold(sum, |sum, log| self.emit(Op::Add(sum, log)));
        for (base, exponent) in
            factors.into_iter().filter(|factor| factor.0 != Id::ONE && factor.1 != Id::ZERO)
        {
            let log = if self.algebra.is_constant(base) && self.algebra.known_sign(base) == Some(1) {
                // A constant's logarithm may fit where the constant does not.
                let log = self.algebra.call(Func::Log, base);
                self.value(log)
            } else {
                let base = self.value(base);
                self.emit(Op::LogSize(base))
            };
            let exponent = self.value(exponent);
            let term = self.emit(Op::Mul(log, exponent));
            sum = self.emit(Op::Add(sum, term));
        }
        sum
    }
}
