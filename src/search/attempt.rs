//! Tries a product rule on one panel, and says along which axis to halve it if none converges fast.

use super::ladder::{Foothold, Prices, RHOS, box_ns, likely_precision, slack};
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
    /// The estimated integral of |integrand| over the panel.
    pub log2_mass: f64,
    /// The log2 of the K at which a rule would need to gain nothing to be within the tolerance.
    pub harmless_level: f64,
    /// Among how many rules the cost of a table is likely to be shared.
    pub sharers: f64,
    /// The relative accuracy of the whole sum.
    pub bits: f64,
}

impl Attempt {
    pub fn run<R: Real>(&self, prover: &mut Prover<R>, budget: &Budget) -> Result<[Vec<Foothold>; 2], Axis> {
        let (scheme, first) = (&self.scheme, longer_axis(&self.scheme));
        let mut footholds: [Vec<Foothold>; 2] = Default::default();
        for axis in [first, 1 - first].into_iter().take(scheme.axes) {
            footholds[axis].push(self.start(prover, axis, budget)?);
        }
        // Both axes take their easy steps first, so that neither pays for nodes the other sheds.
        for hasty in [Some(6 * scheme.axes), None] {
            for axis in 0..scheme.axes {
                let others = footholds[1 - axis].last().map_or(0.0, |&top| self.count(1 - axis, top));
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

    fn prove<R: Real>(
        &self,
        prover: &mut Prover<R>,
        panel: Panel,
        axis: Axis,
        rung: usize,
        effort: Effort,
        budget: &Budget,
    ) -> Result<Mag, Gap> {
        let bound = |most: Mag, domain| {
            Ok(most.max(prover.bound(weights(self.scheme.alphas()), domain, effort, budget)?))
        };
        self.scheme.reach(axis, rung).domains(panel, axis).try_fold(Mag::ZERO, bound)
    }

    fn count(&self, axis: Axis, foothold: Foothold) -> f64 {
        self.scheme.nodes(axis, foothold.rung, f64::from(foothold.level.0) - self.harmless_level)
    }

    fn prices<R: Real>(&self, axis: Axis, others: f64) -> Prices<impl Fn(usize, f64) -> f64> {
        let precision = likely_precision(self.bits);
        let per_node = NodeCosts::new(self.costs.sum, precision).per_node(axis, others);
        let has_table = precision > f64::MANTISSA_DIGITS && self.scheme.exponents[axis].is_none();
        let rule_ns = move |rung, log2_k: f64| {
            let nodes = self.scheme.nodes(axis, rung, log2_k - self.harmless_level);
            nodes * per_node
                + if has_table {
                    gauss::cost_ns(nodes.min(1e5) as usize, precision) / self.sharers
                } else {
                    0.0
                }
        };
        Prices { box_ns: box_ns::<R>(self.costs.one_box), bits: self.bits, rule_ns }
    }

    /// The lowest rung on which a rule would be short enough, or else the axis to halve.
    fn start<R: Real>(&self, prover: &mut Prover<R>, axis: Axis, budget: &Budget) -> Result<Foothold, Axis> {
        let (panel, other) = (self.scheme.panel, 1 - axis);
        let varies = match self.first_foothold(prover, panel, axis, budget) {
            Err(varies) if self.scheme.axes == 2 => varies,
            result => return result.map_err(|_| axis),
        };
        // Each line is judged by the size of the integrand where they cross, whatever the tolerance.
        let centre = panel.0.map(|segment| segment.at(0.47));
        let size = sample(prover, centre).map_or(f64::NEG_INFINITY, Mag::log2);
        let local = Self {
            log2_mass: size + self.scheme.log2_measure(),
            harmless_level: self.harmless_level.max(size - self.bits),
            ..*self
        };
        let mut would_do_on_a_line = |axis: Axis| {
            let mut line = panel;
            line.0[1 - axis] = Segment::point(centre[1 - axis]);
            local.first_foothold(prover, line, axis, budget).is_ok()
        };
        // If this rule would do along a line, it is the panel's breadth that defeats it.
        let is_broad = breadth(panel.0[other]) > 2.0 * breadth(panel.0[axis]);
        let blames_other = varies == 1 << other
            || (varies == 3 && would_do_on_a_line(axis) && (is_broad || !would_do_on_a_line(other)));
        Err(if blames_other { other } else { axis })
    }

    /// Fails with the axes that the obstacle may depend on.
    fn first_foothold<R: Real>(
        &self,
        prover: &mut Prover<R>,
        panel: Panel,
        axis: Axis,
        budget: &Budget,
    ) -> Result<Foothold, u8> {
        let (scheme, most) = (&self.scheme, self.most_nodes());
        let typical = self.log2_mass - scheme.log2_measure();
        let (rung, least_boxes, most_bits) = if scheme.exponents[axis].is_some() {
            (FIRST_STRIP, 150.0, 1.5 * self.bits + 40.0)
        } else {
            let gain = |rung: usize| 2.0 * (most - 2.0) * RHOS[rung].approximate().log2();
            let rung = (0..RHOS.len())
                .find(|&rung| 0.8 * gain(rung) >= typical + 4.0 - self.harmless_level)
                .ok_or(1 << axis)?;
            (rung, 12.0, gain(rung))
        };
        let prices = self.prices::<R>(axis, if scheme.axes == 2 { most } else { 0.0 });
        let worth = (prices.rule_ns)(rung, typical) / prices.box_ns / 4.0;
        let boxes = worth.clamp(least_boxes * scheme.axes.pow(2) as f64, 1000.0) as usize;
        let enough = Level((self.harmless_level + most_bits).max(-1e9) as i32).bound();
        let effort = Effort { boxes, polish: boxes, enough, slack: slack(self.bits) };
        let bound = self.prove(prover, panel, axis, rung, effort, budget).map_err(|gap| gap.varies)?;
        if bound <= enough { Ok(Foothold { rung, level: Level::above(bound) }) } else { Err(3) }
    }

    /// The Gauss degree beyond which two halves are cheaper than the whole.
    fn most_nodes(&self) -> f64 {
        // Without pairs to pay for, the table of a high degree costs more than many panels.
        let by_table = (0.15 * self.bits + 70.0).min(0.07 * self.bits + 200.0);
        (0.5 * self.bits + 36.0).min(if self.costs.sum[2] > 0.0 { f64::INFINITY } else { by_table })
    }
}

/// Integrands vary on a finer scale near the edge σ = 0, and the more so at an infinite end.
fn breadth(segment: Segment) -> f64 {
    if segment.lower == 0.0 { segment.upper.sqrt().sqrt() } else { segment.width() / segment.upper }
}

pub(super) fn longer_axis(scheme: &Scheme) -> Axis {
    usize::from(scheme.axes == 2 && breadth(scheme.panel.0[1]) > breadth(scheme.panel.0[0]))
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
    // If the range is finite along a line but not on the panel, the panel is too broad. On a sliver
    // that may never end, as the range can fail at its very edge alone.
    let is_sliver = 256.0 * breadth(scheme.panel.0[1 - steep]) < scheme.panel.0[steep].width();
    let too_broad = scheme.axes == 2
        && !is_bounded
        && !is_sliver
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
