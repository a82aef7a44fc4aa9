//! What the search asks of a prover in order to choose. No conclusion rests on it.

use super::{ONE_BOX, Prover};
use crate::budget::Budget;
use crate::formula::site::Segment;
use crate::formula::tape::{Costs, Evaluator, Purpose};
use crate::interval::Real;
use crate::proof::contour::Contour;

impl<R: Real> Prover<'_, R> {
    /// The boxes evaluated so far.
    pub fn spent(&self) -> usize {
        self.spent.get()
    }

    /// Whether overflow keeps this arithmetic from bounding the value at a real point.
    pub fn overflows_at(&self, point: &[f64], budget: &Budget) -> bool {
        let (weights, domain) =
            (self.unweighted(), point.iter().map(|&at| Contour::Real(Segment::point(at))).collect());
        self.bound(&weights, domain, ONE_BOX, budget).is_err()
            && self
                .scaled(&mut self.complex.borrow_mut(), &weights, Purpose::Proof)
                .function
                .as_ref()
                .is_some_and(Evaluator::overflowed)
    }

    /// The rough cost of one box, in multiplications.
    pub fn box_cost(&self) -> f64 {
        let list = &mut *self.real.borrow_mut();
        self.scaled(list, &self.unweighted(), Purpose::Range)
            .function
            .as_ref()
            .map_or(1.0, |function| function.tape().costs().total())
    }

    pub fn sum_costs(&self) -> Costs {
        let chart = &mut *self.chart.borrow_mut();
        self.tape(chart, chart.value, Purpose::Sum(0)).costs()
    }
}
