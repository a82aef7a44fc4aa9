//! The number of nodes that a product rule needs on a panel, and what they cost.

use crate::formula::axes::{PerAxis, innermost, is_mixed};
use crate::interval::TwofoldLanes;
use crate::search::layout::Patch;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::f64::consts::{LN_2, PI};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::ladder::{Foothold, RHOS, STRIPS};
use crate::formula::algebra::Axis;
use crate::formula::tape::{Costs, multiplication_ns};
use crate::proof::PANEL_NS;
use crate::proof::plan::{AxisRule, Panel};
use crate::proof::product::Reach;
use crate::proof::refusal::Refusal;
use crate::region::fraction::Fraction;
use crate::rule::{gauss, grid};

/// The overhead of one operation on a short row, counted in nodes.
const ROW_OVERHEAD: f64 = 6.0;
/// A sum that takes longer is worth tables of just the degrees that it needs.
const WORTH_TABLES_NS: f64 = 2e6;

const SMALL_TABLE_BITS: u32 = 510;

/// For each ellipse, the bits that a Gauss rule gains with its first node and with each further one.
static GAUSS_BITS: LazyLock<[[f64; 2]; RHOS.len()]> = LazyLock::new(|| {
    RHOS.map(|rho| rho.approximate()).map(|rho| [(15.0 / 32.0 * (rho * rho - 1.0)).log2(), 2.0 * rho.log2()])
});

pub(super) fn bits_per_node(rung: usize) -> f64 {
    GAUSS_BITS[rung][1]
}

/// A panel with the kind of rule on each axis: tanh-sinh for an exponent, else Gauss-Legendre.
#[derive(Clone, Copy)]
pub(super) struct Scheme {
    pub panel: Panel,
    pub axes: usize,
    pub exponents: PerAxis<Option<Fraction>>,
}

impl Scheme {
    pub fn new(patch: &Patch, panel: Panel) -> Self {
        let axes = panel.0.len();
        Self { panel, axes, exponents: (0..axes).map(|axis| patch.exponent(panel, axis)).collect() }
    }

    pub fn alphas(&self) -> PerAxis<Fraction> {
        self.exponents.iter().map(|alpha| alpha.unwrap_or(Fraction::ONE)).collect()
    }

    pub fn rungs(&self, axis: Axis) -> &'static [Fraction] {
        if self.exponents[axis].is_some() { &STRIPS } else { &RHOS }
    }

    pub fn reach(&self, axis: Axis, rung: usize) -> Reach {
        if self.exponents[axis].is_some() { Reach::Strip(STRIPS[rung]) } else { Reach::Ellipse(RHOS[rung]) }
    }

    /// The integral of the weights.
    pub fn log2_measure(&self) -> f64 {
        let axis = |axis: usize| match (self.panel.0[axis].width().log2(), self.exponents[axis]) {
            (log2_width, Some(alpha)) => alpha.approximate() * log2_width - alpha.approximate().log2(),
            (log2_width, None) => log2_width,
        };
        (0..self.axes).map(axis).sum()
    }

    /// The level of K at which one axis's rule would need to gain nothing.
    pub fn harmless_level(&self, log2_tolerance: f64) -> f64 {
        log2_tolerance - self.log2_measure() - (self.axes as f64).log2()
    }

    /// About the number of nodes that gain so many bits.
    pub fn nodes(&self, axis: Axis, rung: usize, bits: f64) -> f64 {
        let (size, bits) = (self.rungs(axis)[rung].approximate(), bits.max(0.0));
        match self.exponents[axis] {
            None => {
                let [head_start, gain] = GAUSS_BITS[rung];
                (1.0 + (bits - head_start) / gain).max(2.0)
            }
            Some(alpha) => {
                let growth =
                    -(alpha.approximate() + 1.0) * (PI / 2.0 * size.sin()).cos().ln() - size.cos().ln();
                let nats = bits * LN_2 + 3.0;
                ((nats / PI / alpha.approximate()).asinh() + (nats / PI).asinh()) * (nats + growth)
                    / (2.0 * PI * size)
            }
        }
    }
}

/// The price of a Gauss table. A small one is likely to serve later calls too, but the price must not depend on those.
pub(super) fn table_ns(degree: usize, bits: u32) -> f64 {
    let cost_ns = gauss::cost_ns(degree, bits);
    cost_ns * if bits <= SMALL_TABLE_BITS { (cost_ns / 4e6).clamp(0.125, 1.0) } else { 1.0 }
}

/// What the nodes of a product rule cost.
#[derive(Clone, Copy)]
pub(super) struct NodeCosts {
    tape: Costs,
    multiplication_ns: f64,
    row_overhead: f64,
}

impl NodeCosts {
    pub fn new(mut tape: Costs, bits: u32) -> Self {
        // Placing a node and weighting it.
        tape.own.iter_mut().for_each(|cost| *cost += 3.0);
        Self {
            tape,
            multiplication_ns: multiplication_ns(bits),
            row_overhead: if bits <= TwofoldLanes::BITS { ROW_OVERHEAD } else { 0.0 },
        }
    }

    /// The nanoseconds for one more node on an axis, given the numbers on the others.
    pub fn per_node(self, axis: Axis, mut counts: PerAxis<f64>) -> f64 {
        counts[axis] = 0.0;
        let without = self.total(counts);
        counts[axis] = 1.0;
        self.total(counts) - without
    }

    pub fn total(self, mut counts: PerAxis<f64>) -> f64 {
        for nest in self.tape.nests().filter(|&nest| is_mixed(nest)) {
            counts[innermost(nest)] += self.row_overhead;
        }
        self.tape.of_sum(&counts) * self.multiplication_ns
    }
}

/// Turns footholds into rules, so that panels share their tables where that is cheaper.
#[derive(Default)]
pub(super) struct Sizer {
    tanh_sinh: FxHashMap<(Fraction, usize, i64), (Fraction, [u64; 2])>,
    /// For each Gauss degree, the cost of one more node in all rules that have it.
    demand: BTreeMap<u32, f64>,
    pub cost_ns: f64,
}

impl Sizer {
    pub fn rules(
        &mut self,
        scheme: &Scheme,
        footholds: &[Vec<Foothold>],
        log2_tolerance: f64,
        costs: NodeCosts,
    ) -> Result<Vec<AxisRule>, Refusal> {
        let mut sized = |on_ladder| {
            let harmless = scheme.harmless_level(log2_tolerance);
            let rule = |axis: Axis| self.rule(scheme, axis, &footholds[axis], harmless, on_ladder);
            let rules: Option<Vec<AxisRule>> = (0..scheme.axes).map(rule).collect();
            let rules = rules.ok_or_else(|| Refusal::unproved("a rule would need too many nodes"))?;
            Ok::<_, Refusal>((rules.iter().map(|rule| rule.nodes() as f64).collect(), rules))
        };
        let (counts, rules) = match sized(true)? {
            (counts, _) if scheme.axes > 2 && costs.total(counts) > WORTH_TABLES_NS => sized(false)?,
            rounded => rounded,
        };
        self.cost_ns += PANEL_NS + costs.total(counts);
        for (axis, rule) in rules.iter().enumerate() {
            if let AxisRule::Gauss { points, .. } = rule {
                *self.demand.entry(*points).or_default() += costs.per_node(axis, counts);
            }
        }
        Ok(rules)
    }

    fn rule(
        &mut self,
        scheme: &Scheme,
        axis: Axis,
        footholds: &[Foothold],
        harmless: f64,
        on_ladder: bool,
    ) -> Option<AxisRule> {
        let bits = |foothold: &Foothold| f64::from(foothold.level.0) - harmless;
        let sized =
            footholds.iter().map(|foothold| (scheme.nodes(axis, foothold.rung, bits(foothold)), foothold));
        let (nodes, best) = sized.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 < 1e6)?;
        let (size, log2_k) = (scheme.rungs(axis)[best.rung], best.level);
        let Some(alpha) = scheme.exponents[axis] else {
            let points = nodes.ceil() as usize;
            // Doubles have tables for a ladder of degrees.
            let points = if on_ladder && bits(best) < 64.0 { gauss::degree_at_least(points) } else { points };
            return Some(AxisRule::Gauss { rho: size, log2_k, points: points as u32 });
        };
        // Whole multiples of a few bits, so that panels come to share a table.
        let bits = ((bits(best) + alpha.approximate().log2()).max(0.0) / 6.0).ceil() as i64 * 6 + 2;
        let (step, cutoffs) = *match self.tanh_sinh.entry((alpha, best.rung, bits)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let (step, cutoffs) =
                    grid::tanh_sinh_for([alpha.approximate(), 1.0], size.approximate(), -(bits as f64))?;
                slot.insert((Fraction::exactly(&step)?, [cutoffs.left, cutoffs.right]))
            }
        };
        Some(AxisRule::TanhSinh { alpha, d: size, log2_k, step, cutoffs })
    }

    /// For each Gauss degree, the one to use in its place. Adds the tables to the cost.
    pub fn shared_degrees(&mut self, bits: u32) -> FxHashMap<u32, u32> {
        let (mut chosen, mut above) = (FxHashMap::default(), None);
        for (&degree, &per_node) in self.demand.iter().rev() {
            let table_ns = table_ns(degree as usize, bits);
            let extra_ns = above.map_or(f64::INFINITY, |above: u32| f64::from(above - degree) * per_node);
            self.cost_ns += table_ns.min(extra_ns);
            let used = above.filter(|_| extra_ns < table_ns).unwrap_or(degree);
            chosen.insert(degree, used);
            above = Some(used);
        }
        let table_nodes: u64 = self.tanh_sinh.values().map(|(_, cutoffs)| cutoffs[0]).sum();
        self.cost_ns += table_nodes as f64 * 60.0 * multiplication_ns(bits);
        chosen
    }
}
