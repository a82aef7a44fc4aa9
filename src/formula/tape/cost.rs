//! What tapes cost. The figures steer the search and share out work, and enter no bound.

use super::code::{Op, Tape, nests};
use crate::formula::axes::{Axes, Axis, PerAxis, innermost, is_mixed, members, per_axis};
use crate::formula::function::{Declaration, Func};
use crate::interval::{Lanes, TwofoldLanes};

/// The rough cost of a tape, in multiplications.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Costs {
    /// Of the operations on each axis alone.
    pub own: PerAxis<f64>,
    /// Of those on several axes, under the innermost.
    pub mixed: PerAxis<f64>,
    /// For each axis, those that are summed in one nest of loops with it.
    pub linked: PerAxis<Axes>,
}

impl Costs {
    pub fn total(&self) -> f64 {
        self.own.iter().chain(&self.mixed).sum()
    }

    /// The nests, each once.
    pub fn nests(&self) -> impl Iterator<Item = Axes> {
        nests(self.linked)
    }

    /// The cost of a sum with so many nodes on each axis.
    pub fn of_sum(&self, counts: &[f64]) -> f64 {
        let of_axis = |axis: Axis| {
            let outer: f64 =
                members(self.linked[axis]).filter(|&other| other < axis).map(|other| counts[other]).product();
            let mixed = if is_mixed(self.linked[axis]) { outer * (self.mixed[axis] + 1.0) } else { 0.0 };
            counts[axis] * (self.own[axis] + 1.0 + mixed)
        };
        (0..counts.len()).map(of_axis).sum()
    }
}

impl Tape {
    pub fn costs(&self) -> Costs {
        let zeros = per_axis(self.axes, |_| 0.0);
        let mut costs = Costs { own: zeros, mixed: zeros, linked: self.linked() };
        for (op, &varies) in self.ops.iter().zip(&self.varies).filter(|pair| *pair.1 != 0) {
            let list = if is_mixed(varies) { &mut costs.mixed } else { &mut costs.own };
            list[innermost(varies)] += match op {
                Op::Div(..) | Op::Recip(_) | Op::Sqrt(_) => 5.0,
                Op::Call(Func::Special(special), _) | Op::Ordered(Func::Special(special), ..) => {
                    special.node_cost()
                }
                Op::Call(func, _) | Op::Ordered(func, ..) => func.facts().cost,
                Op::Gauge(..) | Op::LogDepth(_) | Op::LogSize(_) | Op::Steep(..) => 25.0,
                Op::Power(..) => 50.0,
                Op::Curve(..) => 300.0,
                _ => 1.0,
            };
        }
        costs
    }
}

/// Roughly, the nanoseconds of one multiplication.
pub(crate) fn multiplication_ns(bits: u32) -> f64 {
    let limbs = f64::from(bits.div_ceil(64));
    match bits {
        ..=Lanes::BITS => 0.5,
        TwofoldLanes::BITS => 1.3,
        _ => 8.0 + 2.5 * limbs + 0.35 * limbs * limbs.min(50.0 + limbs / 4.0),
    }
}
