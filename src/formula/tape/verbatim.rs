//! Lays an integral out just as it is typed (docs/theory/pieces.md, "Verbatim").
//!
//! Only constants pass through the algebra. Every other operation is on the tape, and fails outside its domain.

use super::code::{Op, Slot, Tape, Writer};
use crate::formula::algebra::{Algebra, Func, Id};
use crate::formula::axes::{innermost, is_mixed};
use crate::formula::exact::Exact;
use crate::formula::function::{Backend, Declaration, Operation};
use crate::formula::syntax::{Formula, Node};

struct Builder<'a> {
    algebra: &'a mut Algebra,
    parameters: &'a [(&'a str, Id)],
    variables: Vec<(&'a str, Slot)>,
    writer: Writer,
}

impl Tape {
    /// The integrand times the Jacobian, on the unit cube: a tape for boxes, and one for sums.
    ///
    /// None if it holds a condition, or a function that is analytic only in pieces.
    pub fn verbatim<'a>(
        algebra: &'a mut Algebra,
        parameters: &'a [(&'a str, Id)],
        ranges: &[(&'a str, [&Formula; 2])],
        integrand: &Formula,
    ) -> Option<[Self; 2]> {
        let writer = Writer::new(algebra.axes());
        let (mut builder, mut factors) =
            (Builder { algebra, parameters, variables: Vec::new(), writer }, Vec::new());
        for (axis, &(name, [from, to])) in ranges.iter().enumerate() {
            let (from, to) = (builder.value(from)?, builder.value(to)?);
            let (width, share) =
                (builder.combine(Op::Sub(to, from)), builder.writer.emit(Op::Variable(axis)));
            let offset = builder.combine(Op::Mul(width, share));
            let point = builder.combine(Op::Add(offset, from));
            builder.variables.push((name, point));
            factors.push(width);
        }
        let typed =
            if let Node::Product(parts) = integrand.node() { parts } else { std::slice::from_ref(integrand) };
        for factor in typed {
            factors.push(builder.value(factor)?);
        }
        for (index, guard) in builder.algebra.guards().iter().enumerate() {
            let base = builder.writer.emit(Op::Constant(guard.base));
            builder.writer.emit(Op::Guard(base, guard.condition, index));
        }

        // A sum takes each factor along the innermost axis that it depends on.
        let place = |builder: &Builder, slot: Slot| {
            let axes = builder.writer.tape.varies[slot];
            (innermost(axes | 1), is_mixed(axes))
        };
        factors.sort_by_key(|&slot| (place(&builder, slot), builder.writer.tape.varies[slot]));
        let mut outputs: Vec<(usize, Slot)> = Vec::new();
        for slot in factors {
            match outputs.last_mut() {
                Some((_, last)) if place(&builder, *last) == place(&builder, slot) => {
                    *last = builder.combine(Op::Mul(*last, slot))
                }
                _ => outputs.push((place(&builder, slot).0, slot)),
            }
        }
        let for_sums = Self { outputs, ..builder.writer.tape.clone() };
        let whole =
            for_sums.outputs.iter().map(|output| output.1).reduce(|a, b| builder.combine(Op::Mul(a, b)))?;
        Some([Self { outputs: vec![(0, whole)], ..builder.writer.tape }, for_sums])
    }
}

impl Builder<'_> {
    fn constant(&self, slot: Slot) -> Option<Id> {
        if let Op::Constant(id) = self.writer.tape.ops[slot] { Some(id) } else { None }
    }

    /// Emits an operation, unless it leaves an operand as it is.
    fn combine(&mut self, op: Op) -> Slot {
        match op {
            Op::Add(a, b) | Op::Sub(a, b) if self.constant(b) == Some(Id::ZERO) => a,
            Op::Mul(a, b) if self.constant(a) == Some(Id::ONE) => b,
            Op::Mul(a, b) if self.constant(b) == Some(Id::ONE) => a,
            _ => self.writer.emit(op),
        }
    }

    fn number(&mut self, value: impl Into<Exact>) -> Slot {
        self.writer.emit(Op::Constant(self.algebra.number(value)))
    }

    fn value(&mut self, formula: &Formula) -> Option<Slot> {
        if !self.variables.iter().any(|variable| formula.mentions(variable.0)) {
            return Some(self.writer.emit(Op::Constant(self.algebra.translate(formula, self.parameters))));
        }
        let operation = match formula.node() {
            Node::Name(name) => return Some(self.variables.iter().rfind(|variable| variable.0 == name)?.1),
            Node::Sum(parts) => return self.chain(parts, Op::Add),
            Node::Product(parts) => return self.chain(parts, Op::Mul),
            Node::Neg(a) => Operation::Neg(self.value(a)?),
            Node::Recip(a) => Operation::Power(self.value(a)?, Exact::NEG_ONE.clone()),
            Node::Power(base, exponent) => Operation::Raised(self.value(base)?, self.value(exponent)?),
            Node::Call(func, all) if all.len() == func.arity() => {
                let first = self.value(all.first()?)?;
                Operation::Call(*func, first, if all.len() == 1 { first } else { self.value(all.last()?)? })
            }
            _ => return None,
        };
        match operation {
            // A typed constant power may have a base that is not positive.
            Operation::Raised(base, exponent) if let Some(exponent) = self.constant(exponent) => {
                Some(self.power(base, exponent))
            }
            _ => self.lay(operation),
        }
    }

    /// In the order of the axes that the parts depend on, so that partial results depend on few.
    fn chain(&mut self, parts: &[Formula], op: fn(Slot, Slot) -> Op) -> Option<Slot> {
        let mut slots: Vec<Slot> = parts.iter().map(|part| self.value(part)).collect::<Option<_>>()?;
        slots.sort_by_key(|&slot| self.writer.tape.varies[slot]);
        slots.into_iter().reduce(|a, b| self.combine(op(a, b)))
    }

    fn power(&mut self, base: Slot, exponent: Id) -> Slot {
        let Some(halves) = self.algebra.as_halves(exponent) else {
            let exponent = self.writer.emit(Op::Constant(exponent));
            return self.writer.emit(Op::Power(base, exponent));
        };
        let (base, count) =
            if halves % 2 == 0 { (base, halves / 2) } else { (self.writer.emit(Op::Sqrt(base)), halves) };
        let base = if count < 0 { self.writer.emit(Op::Recip(base)) } else { base };
        if count == 0 { self.number(1) } else { self.writer.whole_power(base, count.unsigned_abs().into()) }
    }

    fn lay(&mut self, operation: Operation<Slot>) -> Option<Slot> {
        let op = match operation {
            Operation::Number(value) => return Some(self.number(value)),
            Operation::Pi => Op::Constant(self.algebra.leaf(crate::formula::algebra::Expr::Pi)),
            Operation::Add(a, b) => Op::Add(a, b),
            Operation::Sub(a, b) => Op::Sub(a, b),
            Operation::Mul(a, b) => Op::Mul(a, b),
            Operation::Div(a, b) => Op::Div(a, b),
            Operation::Neg(a) => Op::Sub(self.number(0), a),
            Operation::Power(a, exponent) => {
                let exponent = self.algebra.number(exponent);
                return Some(self.power(a, exponent));
            }
            Operation::Raised(a, b) => {
                let log = self.writer.emit(Op::Call(Func::Log, a));
                Op::Call(Func::Exp, self.combine(Op::Mul(log, b)))
            }
            Operation::Call(func, first, last) => match func.facts() {
                facts if !facts.is_kept => {
                    return self.apply(facts.definition?, &[Some(first), Some(last)])?;
                }
                _ if func.is_piecewise() => return None,
                facts if facts.arity == 1 => Op::Call(func, last),
                _ => match (func, self.algebra.as_number(self.constant(first)?)) {
                    (Func::Special(special), Some(number)) => {
                        Op::Ordered(Func::Special(special.with_first(number)), first, last)
                    }
                    _ => Op::Ordered(func, first, last),
                },
            },
            Operation::Either(a, _) | Operation::Factored(a) => return Some(a),
        };
        Some(self.combine(op))
    }
}

impl Backend for Builder<'_> {
    type Value = Option<Slot>;

    fn perform(&mut self, operation: Operation<Option<Slot>>) -> Option<Slot> {
        self.lay(operation.try_map(|slot| slot)?)
    }
}
