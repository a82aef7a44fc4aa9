//! Tries a product rule on one panel, and says along which axis to halve it if none converges fast.

use super::ladder::{Foothold, NARROW_RUNGS, Prices, RHOS, box_ns, slack};
use super::mass::{Mass, sample};
use super::sizing::{NodeCosts, Scheme, bits_per_node, table_ns};
use crate::budget::Budget;
use crate::formula::algebra::Axis;
use crate::formula::axes::{Axes, PerAxis, all, is_mixed, members, per_axis, replaced};
use crate::formula::site::Segment;
use crate::formula::tape::{Costs, multiplication_ns};
use crate::interval::{Mag, Real};
use crate::proof::plan::{Level, Panel};
use crate::proof::prover::{Prover, weights};
use crate::proof::{Effort, Gap};

/// Below this power of two, a range in doubles says nothing.
const UNDERFLOW: f64 = -900.0;
/// A narrower strip than this rung's is not worth its nodes.
const FIRST_STRIP: usize = 5;

/// The costs of a patch's tapes, in multiplications.
#[derive(Clone, Copy)]
pub(super) struct TapeCosts {
    pub sum: Costs,
    pub one_box: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub scheme: Scheme,
    pub costs: TapeCosts,
    pub mass: Mass,
    /// The log2 of the K at which a rule would need to gain nothing to be within the tolerance.
    pub harmless_level: f64,
    /// Among how many rules the cost of a table is likely to be shared.
    pub sharers: f64,
    /// The relative accuracy of the whole sum.
    pub bits: f64,
    /// The precision that it is likely to run at.
    pub precision: u32,
}

impl Attempt {
    pub fn run<R: Real>(&self, prover: &Prover<R>, budget: &Budget) -> Result<Vec<Vec<Foothold>>, Axis> {
        let (scheme, first) = (&self.scheme, broadest(self.scheme.panel, all(self.scheme.axes)).unwrap_or(0));
        let mut footholds = vec![Vec::new(); scheme.axes];
        for axis in (0..scheme.axes).cycle().skip(first).take(scheme.axes) {
            footholds[axis].push(self.start(prover, axis, budget)?);
        }
        // All axes take their easy steps first, so that none pays for nodes that another sheds.
        for hasty in [Some(6 * scheme.axes), None] {
            for axis in 0..scheme.axes {
                let others = self.counts(&footholds);
                let attempt = |rung, effort| self.prove(prover, scheme.panel, axis, rung, effort, budget);
                self.prices::<R>(axis, others).climb(
                    &mut footholds[axis],
                    scheme.rungs(axis).len(),
                    hasty,
                    attempt,
                );
            }
        }
        Ok(footholds)
    }

    /// The estimated time of the sum.
    pub fn cost_ns(&self, footholds: &[Vec<Foothold>]) -> f64 {
        NodeCosts::new(self.costs.sum, self.precision).total(self.counts(footholds))
    }

    /// The axis whose rule converges so slowly that two halves may be cheaper than the whole.
    pub fn slow_axis(&self, footholds: &[Vec<Foothold>]) -> Option<Axis> {
        let counts = self.counts(footholds);
        let is_slow = |&axis: &Axis| {
            self.scheme.exponents[axis].is_none()
                && is_mixed(self.costs.sum.linked[axis])
                && counts[axis] > 0.35 * self.bits + 4.0
        };
        (0..self.scheme.axes).filter(is_slow).max_by(|&a, &b| counts[a].total_cmp(&counts[b]))
    }

    fn counts(&self, footholds: &[Vec<Foothold>]) -> PerAxis<f64> {
        per_axis(self.scheme.axes, |axis| footholds[axis].last().map_or(0.0, |&top| self.count(axis, top)))
    }

    fn prove<R: Real>(
        &self,
        prover: &Prover<R>,
        panel: Panel,
        axis: Axis,
        rung: usize,
        effort: Effort,
        budget: &Budget,
    ) -> Result<Mag, Gap> {
        let bound = |most: Mag, domain| {
            Ok(most.max(prover.bound(&weights(&self.scheme.alphas()), domain, effort, budget)?))
        };
        self.scheme.reach(axis, rung).domains(panel, axis).try_fold(Mag::ZERO, bound)
    }

    fn count(&self, axis: Axis, foothold: Foothold) -> f64 {
        self.scheme.nodes(axis, foothold.rung, f64::from(foothold.level.0) - self.harmless_level)
    }

    fn prices<R: Real>(&self, axis: Axis, others: PerAxis<f64>) -> Prices<impl Fn(usize, f64) -> f64> {
        let precision = self.precision;
        let per_node = NodeCosts::new(self.costs.sum, precision).per_node(axis, others);
        let has_table = precision > f64::MANTISSA_DIGITS && self.scheme.exponents[axis].is_none();
        let rule_ns = move |rung, log2_k: f64| {
            let nodes = self.scheme.nodes(axis, rung, log2_k - self.harmless_level);
            nodes * per_node
                + if has_table { table_ns(nodes.min(1e5) as usize, precision) / self.sharers } else { 0.0 }
        };
        Prices { box_ns: box_ns::<R>(self.costs.one_box), bits: self.bits, rule_ns }
    }

    /// The lowest rung on which a rule would be short enough, or else the axis to halve.
    fn start<R: Real>(&self, prover: &Prover<R>, axis: Axis, budget: &Budget) -> Result<Foothold, Axis> {
        let panel = self.scheme.panel;
        let varies = match self.first_foothold(prover, panel, axis, budget) {
            Err(varies) if self.scheme.axes > 1 => varies,
            result => return result.map_err(|_| axis),
        };
        // Each line is judged by the size of the integrand where they cross, whatever the tolerance.
        let centre = panel.at(0.47);
        let size = sample(prover, &centre).map_or(f64::NEG_INFINITY, Mag::log2);
        let local = Self {
            mass: Mass { log2: size + self.scheme.log2_measure(), ..self.mass },
            harmless_level: self.harmless_level.max(size - self.bits),
            ..*self
        };
        let would_do_on_a_line =
            |axis: Axis| local.first_foothold(prover, line(panel, axis), axis, budget).is_ok();
        let Some(other) = broadest(panel, varies & all(self.scheme.axes) & !(1 << axis)) else {
            return Err(axis);
        };
        // If this rule would do along a line, it is the panel's breadth that defeats it.
        let is_broad = breadth(panel.0[other]) > 2.0 * breadth(panel.0[axis]);
        let blames_other =
            varies & 1 << axis == 0 || (would_do_on_a_line(axis) && (is_broad || !would_do_on_a_line(other)));
        Err(if blames_other { other } else { axis })
    }

    /// Fails with the axes that the obstacle may depend on.
    fn first_foothold<R: Real>(
        &self,
        prover: &Prover<R>,
        panel: Panel,
        axis: Axis,
        budget: &Budget,
    ) -> Result<Foothold, Axes> {
        let (scheme, most) = (&self.scheme, self.most_nodes(axis));
        let typical = self.mass.log2 + self.mass.peak_bits - scheme.log2_measure();
        let (rung, least_boxes, most_bits) = if scheme.exponents[axis].is_some() {
            (FIRST_STRIP, 150.0, 1.5 * self.bits + 40.0)
        } else {
            let gain = |rung: usize| (most - 2.0) * bits_per_node(rung);
            let rung = (if scheme.axes > 2 { 0 } else { NARROW_RUNGS }..RHOS.len())
                .find(|&rung| 0.8 * gain(rung) >= typical + 4.0 - self.harmless_level)
                .ok_or(1 << axis)?;
            (rung, 12.0, gain(rung))
        };
        let prices = self.prices::<R>(axis, per_axis(scheme.axes, |_| most));
        let worth = (prices.rule_ns)(rung, typical) / prices.box_ns / 4.0;
        // With more axes, a halving costs more nodes, and a covering more boxes.
        let most_boxes = (1000 << (2 * scheme.axes.saturating_sub(2)).min(4)) as f64;
        let boxes = worth.max(least_boxes * scheme.axes.min(2).pow(2) as f64).min(most_boxes) as usize;
        let enough = Level((self.harmless_level + most_bits).max(-1e9) as i32).bound();
        let effort = Effort { boxes, polish: boxes, enough, slack: slack(self.bits) };
        let bound = self.prove(prover, panel, axis, rung, effort, budget).map_err(|gap| gap.varies)?;
        if bound <= enough {
            Ok(Foothold { rung, level: Level::above(bound) })
        } else {
            Err(all(scheme.axes))
        }
    }

    /// The Gauss degree beyond which two halves are cheaper than the whole.
    fn most_nodes(&self, axis: Axis) -> f64 {
        // Halvings multiply over many axes, while nodes on an axis that is summed apart only add.
        if self.scheme.axes > 2 && !is_mixed(self.costs.sum.linked[axis]) {
            return (8.0 * self.bits + 100.0).min(0.5 * self.bits + 700.0);
        }
        let most = 0.5 * self.bits + 36.0;
        if self.costs.sum.nests().any(is_mixed) {
            return most;
        }
        // Without pairs to pay for, the table of a high degree costs more than many panels, unless nodes are dear.
        let (high, precision) = (0.36 * self.bits + 40.0, self.precision);
        let node_ns = (self.costs.sum.own[axis] + 4.0) * multiplication_ns(precision);
        let is_repaid = table_ns(high as usize, precision) < self.sharers * high * node_ns;
        most.min((0.15 * self.bits + 70.0).min(0.07 * self.bits + 200.0).max(if is_repaid {
            high
        } else {
            0.0
        }))
    }
}

/// Integrands vary on a finer scale near the edge σ = 0, and the more so at an infinite end.
pub(super) fn breadth(segment: Segment) -> f64 {
    if segment.lower == 0.0 { segment.upper.sqrt().sqrt() } else { segment.width() / segment.upper }
}

pub(super) fn broadest(panel: Panel, axes: Axes) -> Option<Axis> {
    members(axes).reduce(|a, b| if breadth(panel.0[b]) > breadth(panel.0[a]) { b } else { a })
}

/// A line through the panel along this axis.
pub(super) fn line(panel: Panel, axis: Axis) -> Panel {
    Panel(replaced(panel.at(0.47).into_iter().map(Segment::point).collect(), axis, panel.0[axis]))
}

/// The log2 of the radius of measure times range, and whether the range underflows in doubles.
pub(super) fn crude_radius<R: Real>(prover: &Prover<R>, scheme: &Scheme) -> (f64, bool) {
    let Ok((scale, range)) = prover.range(&weights(&scheme.alphas()), &scheme.panel.0) else {
        return (f64::INFINITY, false);
    };
    let rounding = Mag::pow2(3 - i64::from(R::BITS)) * scale.magnitude() + scale.radius();
    let radius =
        range.sub(&range).magnitude().mul_pow2(-1) * scale.magnitude() + range.magnitude() * rounding;
    (radius.log2() + scheme.log2_measure(), range.magnitude().log2() < UNDERFLOW)
}
