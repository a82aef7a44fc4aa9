//! Widens an ellipse or a strip for as long as the nodes saved are worth the boxes spent.

use crate::interval::{Lanes, Mag, Real, TwofoldLanes};
use crate::proof::plan::Level;
use crate::proof::{Effort, Gap};
use crate::region::fraction::Fraction;
use crate::search::settings::in_doubles;

const fn fractions<const N: usize>(denominator: u32, numerators: [u32; N]) -> [Fraction; N] {
    let (mut rungs, mut index) = ([Fraction::ZERO; N], 0);
    while index < N {
        rungs[index] = Fraction::new(numerators[index], denominator);
        index += 1;
    }
    rungs
}

/// Ellipse parameters; each needs about a fifth fewer nodes than the one before.
pub(super) const RHOS: [Fraction; 25] = {
    let narrow = fractions(64, [66, 68, 71, 75]);
    let wide = fractions(
        16,
        [
            20,
            21,
            23,
            25,
            28,
            32,
            38,
            48,
            62,
            88,
            128,
            224,
            432,
            960,
            2880,
            10560,
            48000,
            1 << 19,
            1 << 23,
            1 << 27,
            1 << 31,
        ],
    );
    let (mut rungs, mut index) = ([Fraction::ZERO; 25], 0);
    while index < rungs.len() {
        rungs[index] = if index < NARROW_RUNGS { narrow[index] } else { wide[index - NARROW_RUNGS] };
        index += 1;
    }
    rungs
};
/// The first rungs, which pay only where a halving would multiply the panels of many axes.
pub(super) const NARROW_RUNGS: usize = 4;
/// Half-widths of strips.
pub(super) const STRIPS: [Fraction; 15] =
    fractions(16, [1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 19, 20, 21, 22]);

/// What a covering costs beyond its boxes.
const COVERING_NS: f64 = 1000.0;

/// A rung on which the hypothesis is proved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foothold {
    pub rung: usize,
    pub level: Level,
}

/// What boxes and nodes cost, in nanoseconds.
pub(super) struct Prices<F> {
    pub box_ns: f64,
    /// The bits that the rule must gain on K, by which a looser K is judged.
    pub bits: f64,
    /// The cost of the rule on a rung, given log2 K.
    pub rule_ns: F,
}

/// The multiple of the true maximum that K may be, in a rule that gains so many bits.
pub(super) fn slack(bits: f64) -> f64 {
    (3.0 + bits / 48.0).min(200.0).exp2()
}

impl<F: Fn(usize, f64) -> f64> Prices<F> {
    /// Adds higher footholds after the last, while that pays. If `hasty`, in long strides, with at
    /// most that many boxes each, and only until one fails.
    pub fn climb(
        &self,
        footholds: &mut Vec<Foothold>,
        rungs: usize,
        hasty: Option<usize>,
        mut attempt: impl FnMut(usize, Effort) -> Result<Mag, Gap>,
    ) {
        let cost = |foothold: &Foothold| (self.rule_ns)(foothold.rung, foothold.level.0.into());
        let Some(mut best) = footholds.last().copied() else { return };
        let (mut ceiling, mut least_boxes) = (rungs, if hasty.is_some() { 4.0 } else { 12.0 });
        loop {
            let rung = best.rung + ((ceiling - best.rung) / 2).min(if hasty.is_some() { 4 } else { 2 });
            let hoped = cost(&Foothold { rung, level: Level(best.level.0.saturating_add(2)) });
            let worth = (cost(&best) - hoped - COVERING_NS) / self.box_ns / 3.0;
            if rung == best.rung || worth.is_nan() || worth < least_boxes {
                return;
            }
            let boxes = (worth as usize).min(hasty.unwrap_or(20_000));
            // Polishing typically takes a few bits off K, and each bit is a share of the nodes.
            let polish = if hasty.is_some() {
                0
            } else {
                boxes.min((hoped * 12.0 / self.bits / self.box_ns) as usize)
            };
            let found = attempt(rung, Effort { boxes, polish, enough: Mag::ZERO, slack: slack(self.bits) });
            match found.map(|bound| Foothold { rung, level: Level::above(bound) }) {
                Ok(found) if cost(&found) < cost(&best) => {
                    footholds.push(found);
                    best = found;
                }
                _ if hasty.is_some() => return,
                _ => (ceiling, least_boxes) = (rung, 1.5 * least_boxes),
            }
        }
    }
}

/// Roughly, the nanoseconds of one complex box for a tape of this cost in multiplications.
pub(super) fn box_ns<R: Real>(tape_cost: f64) -> f64 {
    (120.0 + 9.0 * tape_cost) * if in_doubles::<R>() { 1.0 } else { 60.0 }
}

/// About the precision of a sum that must be right to so many bits.
pub(super) fn likely_precision(bits: f64, may_risk_few_bits: bool) -> u32 {
    match bits {
        ..54.0 => Lanes::BITS,
        ..102.0 => TwofoldLanes::BITS,
        ..109.0 if may_risk_few_bits => TwofoldLanes::BITS,
        _ => bits as u32 + 14,
    }
}
