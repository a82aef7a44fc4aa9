//! Widens an ellipse or a strip for as long as the nodes saved are worth the boxes spent.

use super::in_doubles;
use crate::interval::{Mag, Real};
use crate::proof::plan::Level;
use crate::proof::{Effort, Gap};
use crate::region::fraction::Fraction;

const fn sixteenths<const N: usize>(numerators: [u32; N]) -> [Fraction; N] {
    let (mut rungs, mut index) = ([Fraction::ZERO; N], 0);
    while index < N {
        rungs[index] = Fraction::new(numerators[index], 16);
        index += 1;
    }
    rungs
}

/// Ellipse parameters; each needs about a fifth fewer nodes than the one before.
pub(super) const RHOS: [Fraction; 21] = sixteenths([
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
]);
/// Half-widths of strips.
pub(super) const STRIPS: [Fraction; 15] = sixteenths([1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 19, 20, 21, 22]);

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

impl<F: Fn(usize, f64) -> f64> Prices<F> {
    /// The effort that is worth spending on a rule that costs `stake_ns`.
    pub fn effort(&self, boxes: f64, stake_ns: f64) -> Effort {
        // Polishing typically takes a few bits off K, and each bit is a share of the nodes.
        let polish = (stake_ns * 8.0 / self.bits.max(16.0) / self.box_ns).min(boxes);
        let slack = (3.0 + self.bits / 64.0).exp2();
        Effort { boxes: boxes as usize, polish: polish as usize, enough: Mag::ZERO, slack }
    }

    /// Adds higher footholds after the last, while that pays.
    pub fn climb(
        &self,
        footholds: &mut Vec<Foothold>,
        rungs: usize,
        mut attempt: impl FnMut(usize, Effort) -> Result<Mag, Gap>,
    ) {
        let cost = |foothold: &Foothold| (self.rule_ns)(foothold.rung, foothold.level.0.into());
        let Some(mut best) = footholds.last().copied() else { return };
        let (mut ceiling, mut least_boxes) = (rungs, 4.0);
        loop {
            let rung = best.rung + ((ceiling - best.rung) / 2).min(3);
            let saving = cost(&best) - cost(&Foothold { rung, level: Level(best.level.0.saturating_add(2)) });
            let boxes = saving / self.box_ns / 2.0;
            if rung == best.rung || boxes.is_nan() || boxes < least_boxes {
                return;
            }
            let found = attempt(rung, self.effort(boxes.min(20_000.0), cost(&best)))
                .map(|bound| Foothold { rung, level: Level::above(bound) });
            match found {
                Ok(found) if cost(&found) < cost(&best) => {
                    footholds.push(found);
                    best = found;
                }
                _ => (ceiling, least_boxes) = (rung, 12.0),
            }
        }
    }
}

/// Roughly, the nanoseconds of one complex box for a tape of this cost in multiplications.
pub(super) fn box_ns<R: Real>(tape_cost: f64) -> f64 {
    (120.0 + 9.0 * tape_cost) * if in_doubles::<R>() { 1.0 } else { 60.0 }
}

/// About the precision of a sum that must be right to so many bits.
pub(super) fn likely_precision(bits: f64) -> u32 {
    if bits < 54.0 { f64::MANTISSA_DIGITS } else { bits as u32 + 14 }
}
