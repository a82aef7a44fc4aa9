//! Faster ways to the kernel and to the sum of product type.
//!
//! The check of a certificate takes the plain ones, but for a sum past [`super::is_short`].

pub(in crate::rule) mod convolution;
pub(in crate::rule) mod correlation;
pub(in crate::rule) mod sigma;

use self::sigma::Sigma;
use super::{Direction, Grid, Kernel};
use crate::budget::{Budget, Stopped};
use crate::interval::{Arithmetic, Ball, Column};
use crate::rule::cost::DOUBLE_BITS;

impl<A: Arithmetic> Kernel<A> {
    /// As [`Self::plain`].
    pub fn new(arith: &A, grid: &Grid, direction: Direction, budget: &Budget) -> Result<Self, Stopped> {
        budget.check()?;
        let (least, greatest) = grid.offsets();
        let mut factors = A::Column::default();
        let sigma =
            (arith.bits() > DOUBLE_BITS).then(|| Sigma::for_grid(grid, arith.bits(), budget)).transpose()?;
        for k in (least..=greatest).rev() {
            if k % 256 == 0 {
                budget.check()?;
            }
            if let Some(sigma) = &sigma {
                arith.push(&mut factors, &sigma.shifted(k, direction.halves()));
            } else {
                let (mid, radius) = sigma::shifted_double(k, direction.halves());
                arith.push_f64(&mut factors, mid, radius);
            }
        }
        Ok(Self::of(grid, factors))
    }
}

/// As [`Kernel::product_sum`].
pub(crate) fn product_sum<A: Arithmetic>(
    arith: &A,
    grid: &Grid,
    direction: Direction,
    terms: &[(A::Column, A::Column)],
    budget: &Budget,
) -> Result<Ball, Stopped> {
    if arith.bits() <= DOUBLE_BITS {
        Kernel::new(arith, grid, direction, budget)?.product_sum(arith, terms, budget)
    } else if terms.iter().any(|(u, v)| (u.len(), v.len()) != (grid.outer.count(), grid.inner.count())) {
        Ok(Ball::invalid())
    } else {
        correlation::packed_sum(arith, grid, direction, terms, correlation::BLOCK_LEN, budget)
    }
}
