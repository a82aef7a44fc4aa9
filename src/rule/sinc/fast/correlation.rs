//! The product-type Sinc sum through big-integer multiplication.
//!
//! The kernel depends on `ri - j` alone, so the sum is a dot product of σ with the correlation of U
//! and V. With midpoints rounded to integers, that correlation is formed exactly
//! (docs/theory/rules.md, "The packed correlation").

use rug::Integer;

use super::convolution::convolve;
use super::sigma::{Sigma, from_mid};
use crate::budget::{Budget, Stopped};
use crate::interval::{Arithmetic, Ball, Column, Mag};
use crate::rule::cost::product_ns;
use crate::rule::fixed::{self, bit_length};
use crate::rule::sinc::bound::kernel_bound;
use crate::rule::sinc::{Direction, Grid};

/// The most nodes of one axis in a block. It caps a job's memory, at about 300 MB for 10,000 digits.
pub(in crate::rule) const BLOCK_LEN: usize = 8192;

/// A column's midpoints as integers, and what that rounding leaves out.
struct Rounded {
    values: Vec<Integer>,
    unit: i64,
    /// Bounds the 1-norm of the true entries, and that of the rounded ones.
    norm: Mag,
    /// Bounds the 1-norm of their difference.
    error: Mag,
}

impl Rounded {
    /// None if an entry is invalid.
    fn new<A: Arithmetic>(arith: &A, column: &A::Column, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let len = column.len();
        let norm = (0..len).fold(Mag::ZERO, |sum, index| sum + arith.magnitude(column, index));
        if !norm.is_finite() {
            return Ok(None);
        }
        if norm.is_zero() {
            return Ok(Some(Self { values: vec![Integer::new(); len], unit: 0, norm, error: Mag::ZERO }));
        }
        let unit = norm.log2() as i64 - i64::from(arith.bits() + bit_length(len) + 1);
        let mut error = Mag::from_f64(len as f64).mul_pow2(unit);
        let mut values = Vec::with_capacity(len);
        for index in 0..len {
            if index % 256 == 255 {
                budget.check()?;
            }
            let entry = arith.ball(column, index);
            error = error + entry.radius();
            values.push(from_mid(&entry, unit));
        }
        Ok(error.is_finite().then_some(Self { values, unit, norm: norm + error, error }))
    }
}

/// Consecutive outer nodes, and inner nodes that descend by the grid's ratio.
struct Block<'a> {
    term: usize,
    outer: Vec<&'a Integer>,
    inner: Vec<&'a Integer>,
    /// `ri - j` for the first of each.
    offset: i64,
}

impl Block<'_> {
    /// The exact sum of the rounded terms, in the product of the three units.
    fn sum(
        &self,
        sigma: &Sigma,
        ratio: u32,
        direction: Direction,
        budget: &Budget,
    ) -> Result<Integer, Stopped> {
        let (mut sum, mut factor) = (Integer::new(), Integer::new());
        for (n, coefficient) in (0..).zip(convolve(&self.outer, &self.inner, budget)?) {
            if n % 256 == 255 {
                budget.check()?;
            }
            sigma.assign_shifted(&mut factor, self.offset + n * i64::from(ratio), direction.halves());
            sum += &factor * &coefficient;
        }
        Ok(sum)
    }
}

/// Cuts `values` into the fewest runs of at most `most`, nearly equal, each with its start.
fn runs<T>(values: &[T], most: usize) -> impl Iterator<Item = (usize, &[T])> {
    let size = values.len().div_ceil(values.len().div_ceil(most).max(1)).max(1);
    (0..).step_by(size).zip(values.chunks(size))
}

/// [`super::product_sum`], in blocks of at most `block_len` nodes an axis.
pub(in crate::rule) fn packed_sum<A: Arithmetic>(
    arith: &A,
    grid: &Grid,
    direction: Direction,
    terms: &[(A::Column, A::Column)],
    block_len: usize,
    budget: &Budget,
) -> Result<Ball, Stopped> {
    let mut rounded = Vec::with_capacity(terms.len());
    for (outer, inner) in terms {
        match (Rounded::new(arith, outer, budget)?, Rounded::new(arith, inner, budget)?) {
            (Some(outer), Some(inner)) => rounded.push((outer, inner)),
            _ => return Ok(Ball::invalid()),
        }
    }
    let sigma = Sigma::for_grid(grid, arith.bits(), budget)?;

    let ratio = grid.ratio as usize;
    let mut blocks = Vec::new();
    for (term, (outer, inner)) in rounded.iter().enumerate() {
        for class in 0..ratio {
            let descending: Vec<&Integer> = inner.values.iter().rev().skip(class).step_by(ratio).collect();
            for (q, inner) in runs(&descending, block_len) {
                for (p, outer) in runs(&outer.values, block_len) {
                    budget.check()?;
                    let offset = grid.offsets().0 + (class + ratio * (p + q)) as i64;
                    blocks.push(Block { term, outer: outer.iter().collect(), inner: inner.to_vec(), offset });
                }
            }
        }
    }
    let entries: usize = blocks.iter().map(|block| block.outer.len() + block.inner.len()).sum();
    let total_ns = entries as f64 * 15.0 * product_ns(arith.bits());
    let sums = budget
        .map(blocks.len(), total_ns, |index| blocks[index].sum(&sigma, grid.ratio, direction, budget))?;

    let bits = arith.bits() + 32;
    let mut total = Ball::zero(bits);
    for (block, sum) in blocks.iter().zip(&sums) {
        let (outer, inner) = &rounded[block.term];
        total = total + fixed::to_ball(sum, sigma.unit(), Mag::ZERO, bits).mul_pow2(outer.unit + inner.unit);
    }
    let left_out = rounded.iter().fold(Mag::ZERO, |sum, (u, v)| {
        sum + kernel_bound() * (u.error * v.norm + u.norm * v.error) + u.norm * v.norm * sigma.error()
    });
    Ok(total.widened(left_out))
}
