//! The finite sums, in any arithmetic. Jobs are cut by size alone, so threads change no bit.

use super::prover::Prover;
use crate::formula::axes::{Axes, PerAxis, members};
use rustc_hash::FxHashMap;
use std::sync::Arc;

use super::plan::{AxisRule, Panel};
use crate::budget::{Budget, Stopped};
use crate::formula::algebra::Axis;
use crate::formula::site::Segment;
use crate::formula::tape::{Samples, multiplication_ns};
use crate::interval::{Arithmetic, Ball, Binary, Column, Real, Unary};

use crate::region::fraction::Fraction;
use crate::rule::bound::Cutoffs;
use crate::rule::gauss::{self, Nodes};
use crate::rule::nodes::{self, Half};

/// Roughly, the cost of a panel beyond that of its nodes.
pub(crate) const PANEL_NS: f64 = 1500.0;

/// Whether the node nearest to the left end is too small to keep its relative accuracy.
pub(super) fn underflows<A: Arithmetic>(arith: &A, half: &Half<A::Column>, index: usize) -> bool {
    index < half.len() && {
        let node = arith.ball(&half.near, index);
        !node.is_positive() || (A::IS_ON_DOUBLES && node.magnitude().log2() < -400.0)
    }
}

/// A product rule on one panel of the chart with this index.
pub(super) struct PanelJob<'p> {
    pub chart: usize,
    pub panel: Panel,
    pub rules: &'p [AxisRule],
}

/// The nodes of all rules in a plan, on (0, 1).
struct Tables<C> {
    gauss: FxHashMap<u32, Arc<Nodes<C>>>,
    tanh_sinh: FxHashMap<(Fraction, [u64; 2]), [Half<C>; 2]>,
}

impl<C: Column> Tables<C> {
    fn new<A: Arithmetic<Column = C>>(
        arith: &A,
        jobs: &[PanelJob],
        plain: bool,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (mut degrees, mut tanh_sinh) = (Vec::new(), FxHashMap::default());
        for rule in jobs.iter().flat_map(|job| job.rules) {
            match *rule {
                AxisRule::Gauss { points, .. } if !degrees.contains(&points) => degrees.push(points),
                AxisRule::TanhSinh { step, cutoffs: cutoffs @ [left, right], .. }
                    if !tanh_sinh.contains_key(&(step, cutoffs)) =>
                {
                    let halves = if plain { nodes::plain_halves } else { nodes::halves };
                    let halves = halves(arith, &step.rational(), Cutoffs { left, right }, budget)?;
                    tanh_sinh.insert((step, cutoffs), halves);
                }
                _ => {}
            }
        }
        let cost = degrees.iter().map(|&n| gauss::cost_ns(n as usize, arith.bits())).sum();
        let tables = budget
            .map(degrees.len(), cost, |index| gauss::kept_nodes(arith, degrees[index] as usize, budget))?;
        Ok(Self { gauss: degrees.into_iter().zip(tables).collect(), tanh_sinh })
    }

    fn underflows<A: Arithmetic<Column = C>>(&self, arith: &A, rule: &AxisRule) -> bool {
        matches!(*rule, AxisRule::TanhSinh { step, cutoffs, .. } if underflows(arith, &self.tanh_sinh[&(step, cutoffs)][0], 0))
    }

    fn samples<A: Arithmetic<Column = C>>(
        &self,
        arith: &A,
        rule: AxisRule,
        segment: Segment,
        with_log: bool,
        budget: &Budget,
    ) -> Result<Samples<C>, Stopped> {
        let mut numbers = C::default();
        arith.push_f64(&mut numbers, segment.lower, 0.0);
        arith.push_f64(&mut numbers, segment.width(), 0.0);
        let (start, width) = (numbers.all().at(0), numbers.all().at(1));
        let mut samples = Samples::<C>::default();
        match rule {
            AxisRule::Gauss { points, .. } => {
                let table = &self.gauss[&points];
                samples.distance = arith.zip(Binary::Mul, table.points.all(), width);
                if segment.lower != 0.0 {
                    samples.distance = arith.zip(Binary::Add, samples.distance.all(), start);
                }
                samples.weights = arith.zip(Binary::Mul, table.weights.all(), width);
                if with_log {
                    samples.log_distance = arith.map(Unary::Log, samples.distance.all());
                }
            }
            AxisRule::TanhSinh { step, cutoffs, .. } => {
                // σ = w·s has dσ = σ·slope·(1 - s), and the program supplies the factor σ.
                let log_width = arith.map(Unary::Log, width);
                for (side, half) in
                    self.tanh_sinh[&(step, cutoffs)].iter().enumerate().filter(|pair| pair.1.len() > 0)
                {
                    let shares = [&half.near, &half.far];
                    arith.extend(
                        &mut samples.distance,
                        arith.zip(Binary::Mul, shares[side].all(), width).all(),
                    );
                    arith.extend(
                        &mut samples.weights,
                        arith.zip(Binary::Mul, shares[1 - side].all(), half.slope.all()).all(),
                    );
                    if with_log {
                        let logs =
                            arith.zip(Binary::Add, half.logs(arith, budget)?[side].all(), log_width.all());
                        arith.extend(&mut samples.log_distance, logs.all());
                    }
                }
            }
        }
        Ok(samples)
    }
}

/// The sum of each job, and the number of evaluations in all. `plain` takes the nodes from ball arithmetic.
pub(super) fn panel_sums<A: Arithmetic, R: Real>(
    arith: &A,
    provers: &[Prover<R>],
    jobs: &[PanelJob],
    plain: bool,
    budget: &Budget,
) -> Result<(Vec<Ball>, u64), Stopped> {
    let tables = Tables::new(arith, jobs, plain, budget)?;
    let (mut programs, mut keys) = (FxHashMap::default(), Vec::with_capacity(jobs.len()));
    let (mut total_ns, mut evaluations) = (0.0, 0);
    for job in jobs {
        let tapered = job
            .rules
            .iter()
            .rfold(0, |axes: Axes, rule| axes << 1 | Axes::from(matches!(rule, AxisRule::TanhSinh { .. })));
        let key = (job.chart, tapered, job.rules.iter().any(|rule| tables.underflows(arith, rule)));
        let program =
            programs.entry(key).or_insert_with(|| provers[job.chart].program(arith, 0, tapered, key.2));
        let counts: PerAxis<f64> = job.rules.iter().map(|rule| rule.nodes() as f64).collect();
        total_ns += program.costs().of_sum(&counts) * multiplication_ns(arith.bits());
        evaluations = program.nests().fold(evaluations, |sum: u64, nest| {
            sum.saturating_add(members(nest).map(|axis| counts[axis]).product::<f64>() as u64)
        });
        keys.push(key);
        budget.check()?;
    }
    budget.begin_sums(total_ns);
    let sum = |index: usize| {
        let (job, program) = (&jobs[index], &programs[&keys[index]]);
        let values = |axis: Axis| {
            let samples =
                tables.samples(arith, job.rules[axis], job.panel.0[axis], program.needs_log(axis), budget)?;
            program.axis_values(arith, axis, &samples, budget)
        };
        let values: Vec<_> = (0..job.rules.len()).map(values).collect::<Result<_, _>>()?;
        let totals = program.nests().map(|nest| program.sum(arith, nest, &values, None, budget));
        totals.reduce(|a, b| Ok(a? * b?)).unwrap_or_else(|| Ok(Ball::invalid()))
    };
    Ok((budget.map(jobs.len(), total_ns + PANEL_NS * jobs.len() as f64, sum)?, evaluations))
}
