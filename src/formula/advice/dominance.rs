//! Chooses what to take out of a sum.

use crate::formula::algebra::{Algebra, Axis, Func, Gauge, Id};
use crate::formula::axes::{Axes, is_mixed, members};
use crate::formula::exact::Exact;

impl Algebra {
    /// The argument of a steep exponential that dominates all the terms.
    pub fn dominant_exponent(&mut self, terms: &[(Id, Exact)]) -> Option<Id> {
        if terms.iter().all(|term| self.wild(term.0) | self.flat(term.0) == 0) {
            return None;
        }
        let exponents: Vec<Id> = terms.iter().map(|term| self.exponent_of(term.0)).collect();
        let mut candidates = exponents.clone();
        candidates.sort_unstable_by_key(|&exponent| self.wild(exponent) != 0);
        candidates.dedup();
        let dominates = |&leader: &Id| {
            exponents.iter().all(|&own| {
                let gap = self.sub(own, leader);
                let ratio = self.call(Func::Exp, gap);
                self.wild(ratio) == 0
            })
        };
        candidates.into_iter().find(dominates).filter(|&leader| self.wild(leader) != 0)
    }

    /// The gauge of the term that is largest near an edge.
    fn dominant_gauge(&mut self, terms: &[(Id, Exact)], axis: Axis) -> Gauge {
        let counted = terms.iter().filter(|term| self.flat(term.0) & (1 << axis) == 0);
        let gauges: Vec<Gauge> = counted.map(|term| self.gauge_of(term.0, axis)).collect();
        gauges.into_iter().reduce(|a, b| self.larger(a, b)).unwrap_or(Gauge::ONE)
    }

    /// The gauge that is larger near the edge, or one above both if their order is undecided.
    fn larger(&mut self, a: Gauge, b: Gauge) -> Gauge {
        if a == b {
            return a;
        }
        let (power_gap, depth_gap) = (self.sub(a.power, b.power), self.sub(b.depth, a.depth));
        match self.known_sign(if power_gap == Id::ZERO { depth_gap } else { power_gap }) {
            Some(1) => b,
            Some(_) => a,
            None => {
                let lower = |id| self.constant_ball(id, 32).lower().to_f64();
                let least = (lower(a.power).min(lower(b.power)) * 1024.0).floor() - 1.0;
                Gauge { power: self.number(Exact::ratio((least as i32).into(), 1024)), depth: Id::ZERO }
            }
        }
    }

    /// The axes on which the terms of an exponent compete, and so must be factored together.
    pub fn competing_axes(&self, groups: &[(Axes, Id)]) -> Axes {
        groups
            .iter()
            .filter(|group| is_mixed(group.0) && self.wild(group.1) != 0)
            .fold(0, |all, group| all | group.0)
    }

    /// The powers of σ and Λ to take out of the terms of a sum.
    pub fn dominant_gauges(&mut self, terms: &[(Id, Exact)], sum: Id) -> Vec<(Id, Id)> {
        let mut gauges = Vec::new();
        for axis in members(self.varies(sum)) {
            let gauge = self.dominant_gauge(terms, axis);
            if !gauge.is_one() {
                gauges.extend(self.gauge_factors(gauge, axis));
            }
        }
        gauges
    }
}
