//! The double sum of the iterated Sinc formula.

use super::shape::{Direction, Grid};
use super::sigma::sigmas;
use crate::budget::{Budget, Stopped};
use crate::interval::{Arithmetic, Ball, Column, Span};

const LIMB_PRODUCTS_A_JOB: usize = 1 << 17;
/// In products times their bits.
const LONGEST_PLAIN_SUM: f64 = (1_u64 << 34) as f64;

/// The factors `σ_(ri-j) ± 1/2`. Each row is a window into one column, which descends in `ri - j`.
pub(crate) struct Kernel<A: Arithmetic> {
    factors: A::Column,
    ratio: usize,
    rows: usize,
    row_len: usize,
}

impl<A: Arithmetic> Kernel<A> {
    /// Every factor comes from ball arithmetic.
    pub fn plain(arith: &A, grid: &Grid, direction: Direction, budget: &Budget) -> Result<Self, Stopped> {
        let (least, greatest) = grid.offsets();
        let sigma = sigmas(greatest.max(-least), arith.bits(), budget)?;
        let half = Ball::from_i64(direction.halves().into(), arith.bits()).mul_pow2(-1);
        let mut factors = A::Column::default();
        for k in (least..=greatest).rev() {
            let value = &sigma[k.unsigned_abs() as usize];
            arith.push(&mut factors, &if k < 0 { &half - value } else { &half + value });
        }
        Ok(Self::of(grid, factors))
    }

    pub(super) fn of(grid: &Grid, factors: A::Column) -> Self {
        Self { factors, ratio: grid.ratio as usize, rows: grid.outer.count(), row_len: grid.inner.count() }
    }

    /// The factors of one outer node, ascending in j. Row 0 is that of the leftmost node.
    pub fn row(&self, outer_index: usize) -> Span<'_, A::Column> {
        self.factors.all().part(self.ratio * (self.rows - 1 - outer_index), self.row_len)
    }

    /// The sum over the terms (U, V) of `Σ_i U_i Σ_j V_j · kernel(i, j)`; not finite if an entry is invalid.
    ///
    /// U and V have an entry for each outer and inner node, and hold all weights and steps.
    pub fn product_sum(
        &self,
        arith: &A,
        terms: &[(A::Column, A::Column)],
        budget: &Budget,
    ) -> Result<Ball, Stopped> {
        if terms.iter().any(|(u, v)| (u.len(), v.len()) != (self.rows, self.row_len)) {
            return Ok(Ball::invalid());
        }
        let row_cost = self.row_len * (arith.bits().div_ceil(64) as usize).pow(2);
        let size = LIMB_PRODUCTS_A_JOB.div_ceil(row_cost);
        let jobs = self.rows.div_ceil(size);
        let total_ns = terms.len() as f64 * self.rows as f64 * row_cost as f64;
        let parts = budget.map(terms.len() * jobs, total_ns, |job| {
            let ((outer, inner), first) = (&terms[job / jobs], job % jobs * size);
            let (mut integrals, mut sum) = (A::Column::default(), A::Column::default());
            for row in first..self.rows.min(first + size) {
                arith.push_dot(&mut integrals, inner.all(), self.row(row));
            }
            arith.push_dot(&mut sum, outer.all().part(first, integrals.len()), integrals.all());
            Ok(arith.ball(&sum, 0))
        })?;
        Ok(parts.iter().fold(Ball::zero(arith.bits() + 32), |sum, part| sum + part))
    }
}

/// Whether [`Kernel::product_sum`] takes no more than seconds for this many terms.
pub(crate) fn is_short(grid: &Grid, terms: usize, bits: u32) -> bool {
    let products = terms as f64 * grid.outer.count() as f64 * grid.inner.count() as f64;
    products * f64::from(bits) <= LONGEST_PLAIN_SUM
}
