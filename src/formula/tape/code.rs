//! A tape's operations.

use crate::formula::algebra::{Condition, Func, Gauge, Id};
use crate::formula::axes::{Axes, Axis, PerAxis, innermost, is_mixed, members, per_axis};

use rustc_hash::FxHashMap;

/// The position of an operation on its tape, and so of its result.
pub(super) type Slot = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Constant(Id),
    Variable(Axis),
    Gauge(Axis, Gauge),
    LogDepth(Axis),
    Add(Slot, Slot),
    Sub(Slot, Slot),
    Mul(Slot, Slot),
    Div(Slot, Slot),
    Square(Slot),
    Recip(Slot),
    Sqrt(Slot),
    Power(Slot, Slot),
    Call(Func, Slot),
    Ordered(Func, Slot, Slot),
    /// The height of the algebra's curve with this index.
    Curve(usize, Slot),
    /// log|operand|, which on a box may reach down to -∞.
    LogSize(Slot),
    /// A steep product, from its plain value and the logarithm of its modulus. A sum also gives its sign.
    Steep(Id, [Slot; 3]),
    /// G^m·exp(E) on a real box, from G > 0, E/G and E.
    Damped([Slot; 3], u32),
    /// Fails unless the operand meets the condition of the guard with this index.
    Guard(Slot, Condition, usize),
}

/// What a tape is for, which decides how it is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The value on a box.
    Value,
    /// The same, with all guards checked.
    Proof,
    /// As `Proof`, with large gauges moved into the exponential that beats them, for real tails.
    Range,
    /// Values at nodes, with as little work as can be left to the inner loops.
    /// Constant factors go with the given axis, which the caller must therefore evaluate.
    Sum(Axis),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub(super) axes: usize,
    pub(super) ops: Vec<Op>,
    /// The axes that each result depends on.
    pub(super) varies: Vec<Axes>,
    /// For a sum, factors with the axis along which each is taken. Else the value alone.
    pub(super) outputs: Vec<(Axis, Slot)>,
    /// Whether [`Purpose::Range`] and [`Purpose::Proof`] may give different tapes.
    pub has_tails: bool,
}

/// A tape in the making, on which no operation stands twice.
pub(super) struct Writer {
    pub tape: Tape,
    slots: FxHashMap<Op, Slot>,
}

impl Writer {
    pub const USUAL_LENGTH: usize = 28;

    pub fn new(axes: usize) -> Self {
        let (ops, varies) = (Vec::with_capacity(Self::USUAL_LENGTH), Vec::with_capacity(Self::USUAL_LENGTH));
        let slots = FxHashMap::with_capacity_and_hasher(Self::USUAL_LENGTH, Default::default());
        Self { tape: Tape { axes, ops, varies, ..Tape::default() }, slots }
    }

    pub fn emit(&mut self, op: Op) -> Slot {
        let tape = &mut self.tape;
        *self.slots.entry(op).or_insert_with(|| {
            tape.varies.push(match op {
                Op::Constant(_) => 0,
                Op::Variable(axis) | Op::Gauge(axis, _) | Op::LogDepth(axis) => 1 << axis,
                Op::Add(a, b) | Op::Sub(a, b) | Op::Mul(a, b) | Op::Div(a, b) | Op::Ordered(_, a, b) => {
                    tape.varies[a] | tape.varies[b]
                }
                Op::Square(a) | Op::Recip(a) | Op::Sqrt(a) | Op::Power(a, _) | Op::Curve(_, a) => {
                    tape.varies[a]
                }
                Op::Damped([a, b, _], _) => tape.varies[a] | tape.varies[b],
                Op::Call(_, a) | Op::LogSize(a) | Op::Steep(_, [a, ..]) | Op::Guard(a, ..) => tape.varies[a],
            });
            tape.ops.push(op);
            tape.ops.len() - 1
        })
    }

    /// For a count of at least 1.
    pub fn whole_power(&mut self, base: Slot, count: u64) -> Slot {
        (0..count.ilog2()).rev().fold(base, |power, bit| {
            let square = self.emit(Op::Square(power));
            if count >> bit & 1 == 1 { self.emit(Op::Mul(square, base)) } else { square }
        })
    }
}

impl Tape {
    /// For each axis, those that operations link to it. They are summed in one nest of loops.
    pub(super) fn linked(&self) -> PerAxis<Axes> {
        let mut linked = per_axis(self.axes, |axis| 1 << axis);
        for &varies in self.varies.iter().filter(|&&varies| is_mixed(varies)) {
            let nest = members(varies).fold(0, |nest, axis| nest | linked[axis]);
            members(nest).for_each(|axis| linked[axis] = nest);
        }
        linked
    }
}

/// The nests, each once.
pub(super) fn nests(linked: PerAxis<Axes>) -> impl Iterator<Item = Axes> {
    linked.into_iter().enumerate().filter(|&(axis, nest)| innermost(nest) == axis).map(|pair| pair.1)
}
