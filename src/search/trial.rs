//! Guesses a singular point that no equation gave, and cuts through it.

use super::zeros::simplest_between;
use crate::formula::algebra::{Algebra, Axis, Expr, Id};
use crate::formula::form::Doubt;
use crate::formula::gauge::Segment;
use crate::interval::{Fast, Real};
use crate::region::Division;
use crate::region::fraction::Fraction;

const MAX_DESCENT_STEPS: usize = 100;

/// A cut through a point with simple coordinates at which the expression vanishes.
pub(super) fn cut_through(algebra: &mut Algebra, id: Id, cell: Doubt) -> Option<Division> {
    let distances = [0, 1].map(|axis: Axis| algebra.leaf(Expr::Distance(axis)));
    let value = |point: [Fast; 2]| {
        algebra.enclose(id, &Fast::point(0.0), &[(distances[0], point[0]), (distances[1], point[1])])
    };
    let zero_near = |cell: Doubt| {
        // A zero of high order is lost in rounding well before it is reached.
        [1e-9, 1e-3].into_iter().find_map(|margin| {
            let simplest =
                |segment: Segment| simplest_between(segment.lower - margin, segment.upper + margin, 1000);
            let point = [simplest(cell[0])?, simplest(cell[1])?];
            value(point.each_ref().map(Fast::from_rational))
                .is_none_or(|value| value.holds_zero())
                .then_some(point)
        })
    };
    // A covering that runs out of boxes stops short of the zero.
    let size = |at: [f64; 2]| value(at.map(Fast::point)).map_or(f64::INFINITY, |value| value.upper().abs());
    let point = zero_near(cell)
        .or_else(|| zero_near(descend(size, cell.map(|segment| segment.at(0.5))).map(Segment::point)))?;
    let axis = (0..2).find(|&axis| algebra.depends_on(id, axis) && point[axis] > 0 && point[axis] < 1)?;
    Some(Division::Cut(axis, Fraction::exactly(&point[axis])?))
}

/// A local minimum in the unit square, by compass search.
fn descend(size: impl Fn([f64; 2]) -> f64, start: [f64; 2]) -> [f64; 2] {
    let (mut best, mut step) = ((size(start), start), 1.0 / 32.0);
    for _ in 0..MAX_DESCENT_STEPS {
        let [s, t] = best.1;
        let lower = [[s + step, t], [s - step, t], [s, t + step], [s, t - step]]
            .into_iter()
            .filter(|at| at.iter().all(|share| (0.0..=1.0).contains(share)))
            .map(|at| (size(at), at))
            .find(|candidate| candidate.0 < best.0);
        match lower {
            Some(candidate) => best = candidate,
            None if step < 1e-6 => break,
            None => step /= 2.0,
        }
    }
    best.1
}
