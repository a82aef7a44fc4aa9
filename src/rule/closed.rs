//! The theorem's closed forms of the error bounds, for K = 1 (docs/theory/rules.md, "The closed form").
//!
//! A proof only reports them, beside the sharper bound by which it widens the sum.

use rug::Rational;

use super::bound::{Axis, BadConstants, Bound, Cutoffs, Decay};
use super::grid::theorem_grid;
use super::sinc::Grid;
use super::sinc::bound::{Square, kernel_bound};
use crate::interval::Mag;

impl Axis {
    /// `(2/m) · e^(π·max(left, right)/2)`, by which the theorem's cut-offs turn T + T into a rate.
    fn closed_tails(&self) -> Mag {
        let [left, right] = self.exponents.each_ref().map(|e| (&self.pi * e).mul_pow2(-1).exp().magnitude());
        (self.slowness * left.max(right)).mul_pow2(1)
    }

    fn closed_quadrature(&self) -> Bound {
        let truncation = self.closed_tails() * self.rate * self.rate;
        Bound { discretization: self.trapezoid_error(), truncation }
    }

    fn closed_indefinite(&self) -> Bound {
        let truncation = kernel_bound() * self.closed_tails() * self.rate;
        Bound { discretization: self.indefinite_error(), truncation }
    }
}

/// Returns `closed` if it is at least a bound that is proved. The two share their discretization part.
fn claim(closed: Bound, proved: Bound) -> Result<Mag, BadConstants> {
    if closed.truncation >= proved.truncation { Ok(closed.total()) } else { Err(BadConstants::ClosedForm) }
}

/// The theorem's bound for the modified formula, on [`theorem_grid`] or with larger cut-offs.
pub(crate) fn iterated(outer: &Decay, inner: &Decay, step: &Rational) -> Result<Mag, BadConstants> {
    let Some(grid) = theorem_grid(outer, inner, step, 2) else {
        Axis::new(outer, step).and(Axis::new(inner, step))?;
        return Err(BadConstants::ClosedForm);
    };
    let square = Square::new(outer, inner, &grid)?;
    let closed = square.combine(square.outer.closed_quadrature(), square.inner.closed_indefinite());
    claim(closed, square.bound(&grid)?)
}

/// The closed form that the theorem uses for its outer rule, if it holds with these cut-offs.
pub(crate) fn tanh_sinh(decay: &Decay, step: &Rational, cutoffs: Cutoffs) -> Result<Mag, BadConstants> {
    let axis = Axis::new(decay, step)?;
    claim(axis.closed_quadrature(), axis.quadrature(cutoffs)?)
}

/// The closed form that the theorem uses for its inner rule, if it holds with these cut-offs.
pub(crate) fn indefinite(decay: &Decay, step: &Rational, cutoffs: Cutoffs) -> Result<Mag, BadConstants> {
    let axis = Axis::new(decay, step)?;
    claim(axis.closed_indefinite(), axis.indefinite(cutoffs)?)
}

/// [`iterated`], if the `grid` is the theorem's own.
pub(crate) fn on_grid(outer: &Decay, inner: &Decay, grid: &Grid) -> Option<Mag> {
    let is_theorems = grid.ratio == 2 && theorem_grid(outer, inner, &grid.step, 2).as_ref() == Some(grid);
    is_theorems.then(|| iterated(outer, inner, &grid.step).ok())?
}
