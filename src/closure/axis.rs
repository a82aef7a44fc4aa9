//! One variable of integration: its nodes, and the assumed bound at each.

use std::ops::Range;

use super::{Error, Interval, Point};
use crate::budget::Budget;
use crate::interval::{Arithmetic, Ball, Mag, Mpfr};
use crate::rule::bound::{self, Cutoffs, Decay};
use crate::rule::nodes::Halves;

/// The precision of bounds.
const BITS: u32 = 64;
/// The most bits that one number for each node may take together.
const MAX_COLUMN_BITS: u64 = 1 << 33;

/// A node with its weight.
pub(super) struct Node {
    pub point: Point,
    pub weight: Ball,
    /// Bounds `|x-a|^(left-1) · |b-x|^(right-1)`.
    pub envelope: Mag,
}

/// A checked range with its exponents.
pub(super) struct Axis {
    pub start: Ball,
    pub end: Ball,
    pub decay: Decay,
}

impl Axis {
    pub fn new(range: &Range<Interval>, exponents: [&Interval; 2], d: &Interval) -> Result<Self, Error> {
        let (start, end) = (range.start.0.clone(), range.end.0.clone());
        if !(&end - &start).is_positive() {
            return Err(Error::input("the range must be finite, and start below its end"));
        }
        let decay = Decay { left: exponents[0].0.clone(), right: exponents[1].0.clone(), d: d.0.clone() };
        bound::check(&decay).map_err(Error::constants)?;
        Ok(Self { start, end, decay })
    }

    pub fn exponents(&self) -> [f64; 2] {
        [&self.decay.left, &self.decay.right].map(|exponent| exponent.lower().to_f64())
    }

    pub fn d(&self) -> f64 {
        self.decay.d.mid().to_f64()
    }

    /// `(b-a)^(left+right-1)`, by which K grows when the range is scaled to (0, 1).
    pub fn scale(&self) -> Mag {
        let power = &self.decay.left + &self.decay.right - Ball::from_i64(1, BITS);
        (&self.end - &self.start).with_bits(BITS).pow(&power.with_bits(BITS)).magnitude()
    }

    /// The bits that x loses because the range is far from 0 for its length.
    pub fn offset_bits(&self) -> u32 {
        (self.start.magnitude() * (&self.end - &self.start).recip().magnitude()).log2() as u32
    }

    pub fn nodes(&self, arith: &Mpfr, halves: &Halves<Mpfr>) -> Vec<Node> {
        let [start, end] = [&self.start, &self.end].map(|end| end.with_bits(arith.bits()));
        let length = &end - &start;
        let powers =
            [&self.decay.left, &self.decay.right].map(|e| e.with_bits(BITS) - Ball::from_i64(1, BITS));
        let mut nodes = Vec::new();
        for (half, is_left) in halves.iter().zip([true, false]) {
            for index in 0..half.len() {
                let [near, far, slope] = [&half.near, &half.far, &half.slope].map(|c| arith.ball(c, index));
                let near = near * &length;
                let weight = slope * &near * &far;
                let far = far * &length;
                let (x, from_start, to_end) =
                    if is_left { (&start + &near, near, far) } else { (&end - &near, far, near) };
                let envelope =
                    from_start.with_bits(BITS).pow(&powers[0]) * to_end.with_bits(BITS).pow(&powers[1]);
                let point =
                    Point { x: Interval(x), from_start: Interval(from_start), to_end: Interval(to_end) };
                nodes.push(Node { point, weight, envelope: envelope.magnitude() });
            }
        }
        nodes
    }
}

/// An upper bound on K.
pub(super) fn checked_k(k: &Interval) -> Result<Mag, Error> {
    if k.0.is_positive() { Ok(k.0.magnitude()) } else { Err(Error::input("K is not positive")) }
}

/// Fails if the nodes would not fit in memory.
pub(super) fn check_size(cutoffs: Cutoffs, bits: u32) -> Result<(), Error> {
    if cutoffs.count() as u64 * u64::from(bits) <= MAX_COLUMN_BITS { Ok(()) } else { Err(Error::TooLarge) }
}

/// Fails if the integrand's `value` at these nodes is not finite, or surely above the assumed bound.
pub(super) fn check_value(value: &Ball, k: Mag, nodes: &[&Node]) -> Result<(), Error> {
    let at = || nodes.iter().map(|node| node.point.clone()).collect();
    if !value.is_finite() {
        return Err(Error::NotFinite { at: at() });
    }
    let allowed = nodes.iter().fold(k, |bound, node| bound * node.envelope);
    if value.magnitude() > allowed && value.least_magnitude() > allowed.to_float() {
        return Err(Error::FalseConstants { at: at() });
    }
    Ok(())
}

/// Runs `job` on each node, on threads if `calls` closure calls a node make that worthwhile.
pub(super) fn map_nodes<T: Send>(
    nodes: &[Node],
    calls: usize,
    budget: &Budget,
    job: impl Fn(usize, &Node) -> T + Sync,
) -> Result<Vec<T>, Error> {
    let total_ns = (nodes.len() * calls) as f64 * 10.0 * f64::from(nodes[0].weight.bits());
    budget.map(nodes.len(), total_ns, |index| Ok(job(index, &nodes[index]))).map_err(Error::stopped)
}
