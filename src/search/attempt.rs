//! Tries a product rule on one panel, and says along which axis to halve it if none converges fast.

use super::ladder::{Foothold, Prices, RHOS, box_ns, likely_precision};
use super::sizing::{NodeCosts, Scheme};
use crate::budget::Budget;
use crate::formula::algebra::Axis;
use crate::formula::gauge::Segment;
use crate::interval::{Mag, Real};
use crate::proof::plan::{Level, Panel};
use crate::proof::product::weights;
use crate::proof::prover::{Prover, UNWEIGHTED};
use crate::proof::{Effort, Gap};
use crate::region::fraction::Fraction;
use crate::rule::gauss;

/// A narrower strip than this rung's is not worth its nodes.
const FIRST_STRIP: usize = 5;

/// The costs of a patch's tapes, in multiplications.
#[derive(Clone, Copy)]
pub(super) struct TapeCosts {
    pub sum: [f64; 3],
    pub one_box: f64,
}

pub(super) struct Attempt {
    pub scheme: Scheme,
    pub costs: TapeCosts,
    /// The estimated integral of |integrand| over the panel, and the error allowed on it.
    pub log2_mass: f64,
    pub log2_tolerance: f64,
    /// The relative accuracy of the whole sum.
    pub bits: f64,
}

impl Attempt {
    pub fn run<R: Real>(&self, prover: &mut Prover<R>, budget: &Budget) -> Result<[Vec<Foothold>; 2], Axis> {
        let (scheme, precision) = (&self.scheme, likely_precision(self.bits));
        let (costs, box_ns) = (NodeCosts::new(self.costs.sum, precision), box_ns::<R>(self.costs.one_box));
        let (harmless, most) = (scheme.harmless_level(self.log2_tolerance), self.most_nodes());
        let mut prove = |panel: Panel, axis: Axis, rung: usize, effort: Effort| {
            let bound = |most: Mag, domain| {
                Ok::<_, Gap>(most.max(prover.bound(weights(scheme.alphas()), domain, effort, budget)?))
            };
            scheme.reach(axis, rung).domains(panel, axis).try_fold(Mag::ZERO, bound)
        };
        let count = |axis: Axis, foothold: Foothold| {
            scheme.nodes(axis, foothold.rung, f64::from(foothold.level.0) - harmless)
        };
        let prices = |axis: Axis, others: f64| Prices {
            box_ns,
            bits: self.bits,
            rule_ns: move |rung, log2_k| {
                let nodes = scheme.nodes(axis, rung, log2_k - harmless);
                // A table is shared by a few rules.
                let table = if precision > f64::MANTISSA_DIGITS {
                    gauss::cost_ns(nodes.min(1e5) as usize, precision) / 3.0
                } else {
                    0.0
                };
                nodes * costs.per_node(axis, others)
                    + if scheme.exponents[axis].is_none() { table } else { 0.0 }
            },
        };

        let (mut footholds, mut counts): ([Vec<Foothold>; 2], _) = (Default::default(), [0.0; 2]);
        let (typical, first) = (self.log2_mass - scheme.log2_measure(), longer_axis(scheme));
        for axis in [first, 1 - first].into_iter().take(scheme.axes) {
            let hopeful = |&rung: &usize| scheme.nodes(axis, rung, typical + 4.0 - harmless) <= 0.8 * most;
            let (rung, least_boxes, limit) = match scheme.exponents[axis] {
                None => ((0..RHOS.len()).find(hopeful).ok_or(axis)?, 12.0, most),
                Some(_) => (FIRST_STRIP, 150.0, 2.0 * scheme.nodes(axis, FIRST_STRIP, self.bits + 30.0)),
            };
            let prices = prices(axis, if scheme.axes == 2 { most } else { 0.0 });
            let stake = (prices.rule_ns)(rung, typical);
            let boxes = (stake / box_ns / 4.0).clamp(least_boxes * scheme.axes.pow(2) as f64, 1000.0);
            let mut foothold_on = |panel: Panel| {
                let level = Level::above(
                    prove(panel, axis, rung, prices.effort(boxes, stake)).map_err(|gap| gap.varies)?,
                );
                Some(Foothold { rung, level }).filter(|&foothold| count(axis, foothold) <= limit).ok_or(3)
            };
            let foothold = foothold_on(scheme.panel).map_err(|varies| {
                // If the rule would do along a line, it is the panel's breadth that defeats it.
                let is_broad =
                    scheme.axes == 2 && scheme.panel.0[1 - axis].width() > 2.0 * scheme.panel.0[axis].width();
                let mut line = scheme.panel;
                line.0[1 - axis] = Segment::point(line.0[1 - axis].at(0.47));
                let blames_other = (scheme.axes == 2 && varies == 1 << (1 - axis))
                    || (is_broad && varies == 3 && foothold_on(line).is_ok());
                if blames_other { 1 - axis } else { axis }
            })?;
            counts[axis] = count(axis, foothold);
            footholds[axis].push(foothold);
        }
        for axis in 0..scheme.axes {
            prices(axis, counts[1 - axis]).climb(
                &mut footholds[axis],
                scheme.rungs(axis).len(),
                |rung, effort| prove(scheme.panel, axis, rung, effort),
            );
            counts[axis] = footholds[axis].last().map_or(0.0, |&top| count(axis, top));
        }
        Ok(footholds)
    }

    /// The Gauss degree beyond which two halves are cheaper than the whole.
    fn most_nodes(&self) -> f64 {
        (0.5 * self.bits + 36.0).min(if self.costs.sum[2] > 0.0 {
            f64::INFINITY
        } else {
            0.15 * self.bits + 70.0
        })
    }
}

pub(super) fn longer_axis(scheme: &Scheme) -> Axis {
    usize::from(scheme.axes == 2 && scheme.panel.0[1].width() > scheme.panel.0[0].width())
}

/// The axis to halve on a panel that touches a steep edge on one.
pub(super) fn tail_axis<R: Real>(
    prover: &mut Prover<R>,
    scheme: &Scheme,
    steep: Axis,
    is_bounded: bool,
) -> Axis {
    let mut line = scheme.panel.0;
    line[1 - steep] = Segment::point(line[1 - steep].at(0.47));
    let mut alphas = [Fraction::ONE; 2];
    alphas[steep] = scheme.alphas()[steep];
    // If the range is finite along a line but not on the panel, the panel is too broad.
    let too_broad = scheme.axes == 2
        && !is_bounded
        && prover.range(weights(alphas), line).is_ok_and(|(_, range)| range.is_bounded());
    if too_broad { 1 - steep } else { steep }
}

/// The log2 of the radius of measure times range.
pub(super) fn crude_radius<R: Real>(prover: &mut Prover<R>, scheme: &Scheme) -> f64 {
    let Ok((scale, range)) = prover.range(weights(scheme.alphas()), scheme.panel.0) else {
        return f64::INFINITY;
    };
    let rounding = Mag::pow2(3 - i64::from(R::BITS)) * scale.magnitude() + scale.radius();
    let radius = range.sub(range).magnitude().mul_pow2(-1) * scale.magnitude() + range.magnitude() * rounding;
    radius.log2() + scheme.log2_measure()
}

/// The log2 of an estimate of the integral of |integrand| over a panel.
pub(super) fn sampled_mass<R: Real>(prover: &mut Prover<R>, panel: Panel) -> f64 {
    let mut sample = |shares: [f64; 2]| {
        sample(prover, [0, 1].map(|axis| panel.0[axis].at(shares[axis]))).unwrap_or(Mag::ZERO)
    };
    let sum = sample([0.17, 0.56]) + sample([0.53, 0.21]) + sample([0.84, 0.79]);
    (sum * Mag::from_f64(panel.0[0].width() / 3.0) * Mag::from_f64(panel.0[1].width())).log2()
}

/// About |integrand| at a point.
pub(super) fn sample<R: Real>(prover: &mut Prover<R>, point: [f64; 2]) -> Option<Mag> {
    let (scale, value) = prover.range(UNWEIGHTED, point.map(Segment::point)).ok()?;
    Some(scale.magnitude() * value.magnitude()).filter(|size| size.is_finite())
}
