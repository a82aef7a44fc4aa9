//! Nodes and weights of the tanh-sinh rule on (0, 1), as distances to the nearer end.
//!
//! With `x = |j|·step` and `E = exp(-π sinh x)`, a node lies `E/(1+E)` from its own end and
//! `1/(1+E)` from the other, so neither distance comes from a subtraction.

mod table;

use rug::Rational;

pub(crate) use self::table::{grid_halves, halves};
use super::bound::Cutoffs;
use super::cost::{block_size, node_ns};
use crate::budget::{Budget, Stopped};
use crate::interval::Binary::Add;
use crate::interval::Unary::Log;
use crate::interval::{Arithmetic, Ball, Column};

/// They outweigh the error of a power, whose exponent is below 2^21.
const GUARD_BITS: u32 = 32;

/// The two halves of one axis.
pub(crate) type Halves<A> = [Half<<A as Arithmetic>::Column>; 2];

/// The nodes on one side of 1/2, ascending in j.
#[derive(Clone, Default)]
pub(crate) struct Half<C> {
    /// The distance to this side's own end. It is a ball round 0 where it underflows.
    pub near: C,
    /// `1 - near`.
    pub far: C,
    /// `step · π · cosh(j·step)`. The weight is `slope · near · far`.
    pub slope: C,
    /// `log(near/far) = -π sinh(|j|·step)`.
    log_ratio: C,
}

impl<C: Column> Half<C> {
    pub fn len(&self) -> usize {
        self.near.len()
    }

    /// `log(near)`, also where `near` underflows, and `log(far)`, with a small absolute error.
    pub fn logs<A: Arithmetic<Column = C>>(&self, arith: &A, budget: &Budget) -> Result<[C; 2], Stopped> {
        let (count, size) = (self.len(), block_size(arith, self.len()));
        let blocks = budget.map(count.div_ceil(size), count as f64 * node_ns(arith), |block| {
            Ok(arith.map(Log, self.far.all().part(block * size, size.min(count - block * size))))
        })?;
        let mut log_far = C::default();
        for block in blocks {
            budget.check()?;
            arith.extend(&mut log_far, block.all());
        }
        Ok([arith.zip(Add, log_far.all(), self.log_ratio.all()), log_far])
    }
}

/// The nodes `j = -left..=0` and `j = 1..=right`, from ball arithmetic.
pub(crate) fn plain_halves<A: Arithmetic>(
    arith: &A,
    step: &Rational,
    Cutoffs { left, right }: Cutoffs,
    budget: &Budget,
) -> Result<Halves<A>, Stopped> {
    let bits = arith.bits() + GUARD_BITS;
    let (step, half_pi) = (Ball::from_rational(step, bits), Ball::pi(bits).mul_pow2(-1));
    let (growth, count) = (step.exp(), left.max(right) as usize + 1);
    let nodes = budget.map(count, count as f64 * node_ns(arith), |j| {
        let rising = growth.powi(j as i64);
        let falling = rising.recip();
        let log_ratio = &half_pi * (&falling - &rising);
        let ratio = log_ratio.exp();
        let far = (&ratio + Ball::from_i64(1, bits)).recip();
        Ok([ratio * &far, far, &step * &half_pi * (falling + rising), log_ratio])
    })?;
    let half = |indices: &mut dyn Iterator<Item = u64>| {
        let mut half = Half::default();
        for [near, far, slope, log_ratio] in indices.map(|j| &nodes[j as usize]) {
            arith.push(&mut half.near, near);
            arith.push(&mut half.far, far);
            arith.push(&mut half.slope, slope);
            arith.push(&mut half.log_ratio, log_ratio);
        }
        half
    };
    Ok([half(&mut (0..=left).rev()), half(&mut (1..=right))])
}
