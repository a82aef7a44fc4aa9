//! A plan: how to divide an integral, and which rule and constants to use on each part.
//!
//! Nothing in a plan is trusted. Its layout is part of the certificate format (docs/plan.md).

use crate::formula::axes::{PerAxis, per_axis, replaced};
use serde::{Deserialize, Serialize};

use super::assumed::Assumed;
use super::claim::plan::ClaimPlan;
use super::refusal::Refusal;
use crate::budget::Budget;
use crate::formula::algebra::Axis;
use crate::formula::site::Segment;
use crate::interval::Mag;
use crate::region::fraction::Fraction;
use crate::region::problem::Problem;
use crate::region::{Division, Region};
use crate::rule::bound::{Cutoffs, Decay};
use crate::rule::sinc::Grid;

/// The most nodes on one axis of one rule.
pub(crate) const MAX_NODES: u64 = 2_000_000;
/// The highest precision that a plan may ask for.
pub(crate) const MAX_BITS: u32 = 50_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Plan {
    /// The precision of the sums.
    pub bits: u32,
    /// A tree in preorder: each division is followed by the steps of its parts.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Step {
    Divide(Division),
    /// Product rules on the panels of a patch, again a tree in preorder.
    Panels(Vec<PanelStep>),
    Sinc(SincPlan),
    /// The amplitude of a wave is at most K·|start/x|^(1+α) on the half-plane beyond its start.
    WaveRest {
        alpha: Fraction,
        log2_k: Level,
    },
    /// The integral over a part that a transformation only bounds is at most K in size.
    Bound {
        log2_k: Level,
    },
    /// Models in the parameters, which give the lower and the upper end. It is the only step of its plan.
    Models(Box<[ClaimPlan; 2]>),
    /// Takes the theorem's hypothesis on trust, so no certificate may hold it. The flag is `separated`.
    #[serde(skip)]
    Assumed(Box<Assumed>, bool, Grid),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum PanelStep {
    Halve(Axis),
    /// Measure times range, after dividing by σ^(α-1) on each axis.
    Range(Vec<Fraction>),
    /// A rule for each axis.
    Product(Vec<AxisRule>),
}

impl PanelStep {
    /// Whether it takes a power of σ out of the integrand.
    pub fn has_weights(&self) -> bool {
        match self {
            Self::Halve(_) => false,
            Self::Range(alphas) => alphas.iter().any(|&alpha| alpha != Fraction::ONE),
            Self::Product(rules) => rules.iter().any(|rule| matches!(rule, AxisRule::TanhSinh { .. })),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum AxisRule {
    Gauss { rho: Fraction, log2_k: Level, points: u32 },
    TanhSinh { alpha: Fraction, d: Fraction, log2_k: Level, step: Fraction, cutoffs: [u64; 2] },
}

/// A bound K, as the exponent of a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Level(pub i32);

impl Level {
    pub fn bound(self) -> Mag {
        Mag::pow2(self.0.into())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SincPlan {
    /// Whether to treat the integrand as a sum of products.
    pub separated: bool,
    /// α, β and γ, δ.
    pub exponents: [[Fraction; 2]; 2],
    pub d: Fraction,
    pub log2_k: Level,
    pub step: Fraction,
    pub ratio: u32,
    pub cutoffs: [[u64; 2]; 2],
}

impl SincPlan {
    pub fn decays(exponents: [[Fraction; 2]; 2], d: Fraction) -> [Decay; 2] {
        exponents.map(|[left, right]| Decay { left: left.ball(64), right: right.ball(64), d: d.ball(64) })
    }

    pub fn grid(&self) -> Grid {
        let [outer, inner] = self.cutoffs.map(|[left, right]| Cutoffs { left, right });
        Grid { step: self.step.rational(), ratio: self.ratio, outer, inner }
    }
}

pub(super) fn malformed(what: &str) -> Refusal {
    Refusal::unproved(format!("the plan is malformed: {what}"))
}

/// Pairs each rule in the steps with its region. The regions add up to `root`.
pub(super) fn leaves<'s>(
    problem: &Problem,
    root: Region,
    steps: &'s [Step],
    budget: &Budget,
) -> Result<Vec<(Region, &'s Step)>, Refusal> {
    let (mut pending, mut leaves) = (vec![root], Vec::new());
    for step in steps {
        let region = pending.pop().ok_or_else(|| malformed("it has too many steps"))?;
        match step {
            Step::Divide(division) => {
                budget.check()?;
                let parts =
                    region.divide(problem, division).ok_or_else(|| malformed("a division does not apply"))?;
                pending.extend(parts.into_iter().rev());
            }
            _ => leaves.push((region, step)),
        }
    }
    if pending.is_empty() { Ok(leaves) } else { Err(malformed("a part of the region has no rule")) }
}

/// A box in the unit cube, with dyadic corners and a width that doubles hold exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Panel(pub PerAxis<Segment>);

impl Panel {
    pub fn whole(axes: usize) -> Self {
        Self(per_axis(axes, |_| Segment::UNIT))
    }

    /// None where the halves would not be exact.
    pub fn halves(self, axis: Axis) -> Option<[Self; 2]> {
        let segment = self.0[axis];
        let half = |segment| Self(replaced(self.0, axis, segment));
        (segment.width() >= (segment.upper * 1e-14).max(1e-290)).then(|| segment.halves().map(half))
    }
}

/// Pairs each rule in the steps with its panel. The panels tile the unit cube.
pub(super) fn panels(axes: usize, steps: &[PanelStep]) -> Result<Vec<(Panel, &PanelStep)>, Refusal> {
    let (mut pending, mut panels) = (vec![Panel::whole(axes)], Vec::new());
    for step in steps {
        let panel = pending.pop().ok_or_else(|| malformed("it has too many panels"))?;
        match step {
            &PanelStep::Halve(axis) => {
                let halves = (axis < axes).then(|| panel.halves(axis)).flatten();
                pending
                    .extend(halves.ok_or_else(|| malformed("a panel cannot be halved"))?.into_iter().rev());
            }
            PanelStep::Product(rules) if rules.len() != axes => {
                return Err(malformed("each axis needs one rule"));
            }
            _ => panels.push((panel, step)),
        }
    }
    if pending.is_empty() { Ok(panels) } else { Err(malformed("a panel has no rule")) }
}
