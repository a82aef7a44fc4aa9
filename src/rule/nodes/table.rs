//! The nodes in any arithmetic, on whole columns and with one exponential each. A check does not come here.

use std::f64::consts::FRAC_PI_2;

use rug::Rational;

use super::{Half, Halves};
use crate::budget::{Budget, Stopped};
use crate::interval::Binary::{Add, Mul, Sub};
use crate::interval::Unary::{Exp, Recip};
use crate::interval::{Arithmetic, Ball, Column, Span};
use crate::rule::bound::Cutoffs;
use crate::rule::cost::{DOUBLE_BITS, block_size, node_ns};
use crate::rule::sinc::Grid;

impl<C: Column> Half<C> {
    fn append<A: Arithmetic<Column = C>>(&mut self, arith: &A, from: &Self, start: usize, len: usize) {
        arith.extend(&mut self.near, from.near.all().part(start, len));
        arith.extend(&mut self.far, from.far.all().part(start, len));
        arith.extend(&mut self.slope, from.slope.all().part(start, len));
        arith.extend(&mut self.log_ratio, from.log_ratio.all().part(start, len));
    }
}

/// The nodes for j = 0, 1, 2, …, in blocks of equal size.
struct Table<C> {
    blocks: Vec<Half<C>>,
    size: usize,
}

impl<C: Column> Table<C> {
    fn new<A: Arithmetic<Column = C>>(
        arith: &A,
        step: &Rational,
        last: u64,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let count = last as usize + 1;
        let size = block_size(arith, count).min(count);
        let step = arith.single(&Ball::from_rational(step, arith.bits() + 8));
        let (mut one, mut half_pi) = (C::default(), C::default());
        arith.push_f64(&mut one, 1.0, 0.0);
        if arith.bits() <= DOUBLE_BITS {
            // The double nearest to π/2 is off by 6.2e-17.
            arith.push_f64(&mut half_pi, FRAC_PI_2, 6.2e-17);
        } else {
            arith.push(&mut half_pi, &Ball::pi(arith.bits() + 8).mul_pow2(-1));
        }

        // e^(±j·step) is a product of a factor for the block and one for the place in it.
        let growth = |indices: std::ops::Range<usize>| {
            let mut column = C::default();
            indices.for_each(|j| arith.push_f64(&mut column, j as f64, 0.0));
            let rising = arith.map(Exp, arith.zip(Mul, column.all(), step.all()).all());
            [arith.map(Recip, rising.all()), rising]
        };
        let within = growth(0..size).map(|factors| arith.zip(Mul, factors.all(), half_pi.all()));
        let nodes = |falling: Span<C>, rising: Span<C>| {
            let log_ratio = arith.zip(Sub, falling, rising);
            let ratio = arith.map(Exp, log_ratio.all());
            let far = arith.map(Recip, arith.zip(Add, ratio.all(), one.all()).all());
            let slope = arith.zip(Mul, arith.zip(Add, falling, rising).all(), step.all());
            Half { near: arith.zip(Mul, ratio.all(), far.all()), far, slope, log_ratio }
        };
        let blocks = budget.map(count.div_ceil(size), count as f64 * node_ns(arith), |block| {
            let first = block * size;
            let [falling, rising] = within.each_ref().map(|c| c.all().part(0, size.min(count - first)));
            if first == 0 {
                return Ok(nodes(falling, rising));
            }
            let [down, up] = growth(first..first + 1);
            Ok(nodes(arith.zip(Mul, falling, down.all()).all(), arith.zip(Mul, rising, up.all()).all()))
        })?;
        Ok(Self { blocks, size })
    }

    /// The rule whose step is `stride` times the table's.
    fn halves<A: Arithmetic<Column = C>>(
        &self,
        arith: &A,
        stride: u32,
        cutoffs: Cutoffs,
        budget: &Budget,
    ) -> Result<[Half<C>; 2], Stopped> {
        let gather = |indices: &mut dyn Iterator<Item = u64>| {
            let mut half = Half::default();
            for j in indices {
                if j % 256 == 255 {
                    budget.check()?;
                }
                let index = j as usize * stride as usize;
                half.append(arith, &self.blocks[index / self.size], index % self.size, 1);
            }
            if stride > 1 {
                // Sums are quick at any precision, where this many products would outlast a time limit.
                let slope = std::mem::take(&mut half.slope);
                let double = arith.zip(Add, slope.all(), slope.all());
                half.slope = (2..stride).fold(double, |sum, _| arith.zip(Add, sum.all(), slope.all()));
            }
            Ok(half)
        };
        Ok([gather(&mut (0..=cutoffs.left).rev())?, gather(&mut (1..=cutoffs.right))?])
    }
}

/// As [`super::plain_halves`].
pub(crate) fn halves<A: Arithmetic>(
    arith: &A,
    step: &Rational,
    cutoffs: Cutoffs,
    budget: &Budget,
) -> Result<[Half<A::Column>; 2], Stopped> {
    Table::new(arith, step, cutoffs.left.max(cutoffs.right), budget)?.halves(arith, 1, cutoffs, budget)
}

/// The [`halves`] of the outer and of the inner axis, which share their exponentials.
pub(crate) fn grid_halves<A: Arithmetic>(
    arith: &A,
    grid: &Grid,
    budget: &Budget,
) -> Result<(Halves<A>, Halves<A>), Stopped> {
    let (outer, inner) = (grid.outer, grid.inner);
    let last = (outer.left.max(outer.right) * u64::from(grid.ratio)).max(inner.left).max(inner.right);
    let table = Table::new(arith, &grid.step, last, budget)?;
    Ok((table.halves(arith, grid.ratio, outer, budget)?, table.halves(arith, 1, inner, budget)?))
}
