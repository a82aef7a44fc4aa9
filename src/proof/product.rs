//! Product rules on the panels of one patch: their hypotheses and error bounds.

use super::contour::Contour;
use super::cover::Domain;
use super::plan::{AxisRule, MAX_NODES, Panel, malformed};
use super::prover::{Prover, weights};
use super::refusal::Refusal;
use crate::budget::Budget;
use crate::formula::algebra::Axis;
use crate::formula::axes::{PerAxis, replaced};
use crate::formula::site::Segment;
use crate::interval::{Ball, Mag, Real};
use crate::region::fraction::Fraction;
use crate::rule::bound::{self, Bound, Cutoffs, Decay};
use crate::rule::gauss;

const BITS: u32 = 64;
const MAX_GAUSS_POINTS: u32 = 50_000;

/// Where a rule needs its own variable to range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reach {
    Ellipse(Fraction),
    Strip(Fraction),
}

impl Reach {
    /// The domains with this axis complex and the others real.
    pub fn domains(self, panel: Panel, axis: Axis) -> impl Iterator<Item = Domain> {
        let (segment, width) = (panel.0[axis], panel.0[axis].upper);
        let contours = match self {
            Self::Ellipse(rho) => [Some(Contour::Ellipse { segment, rho }), None],
            Self::Strip(d) => [
                Some(Contour::NearStrip { width, d, conjugate: false }),
                Some(Contour::FarStrip { width, d }),
            ],
        };
        let real: Domain = panel.0.into_iter().map(Contour::Real).collect();
        contours.into_iter().flatten().map(move |contour| replaced(real, axis, contour))
    }
}

/// One rule's figures for K = 1, on its own segment.
struct UnitError {
    error: Bound,
    /// Bounds the integral of the weight.
    integral: Mag,
    /// Bounds the rule's sum of the weight.
    sum: Mag,
}

impl AxisRule {
    fn alpha(self) -> Fraction {
        match self {
            Self::Gauss { .. } => Fraction::ONE,
            Self::TanhSinh { alpha, .. } => alpha,
        }
    }

    pub fn nodes(self) -> usize {
        match self {
            Self::Gauss { points, .. } => points as usize,
            Self::TanhSinh { cutoffs: [left, right], .. } => Cutoffs { left, right }.count(),
        }
    }

    fn unit_error<R: Real>(self, segment: Segment) -> Result<UnitError, Refusal> {
        match self {
            Self::Gauss { rho, points: points @ 1..=MAX_GAUSS_POINTS, .. } => {
                let width = Mag::from_f64(segment.width());
                let discretization = width * gauss::error(rho.interval::<R>().lower(), points as usize);
                Ok(UnitError {
                    error: Bound { discretization, truncation: Mag::ZERO },
                    integral: width,
                    sum: width,
                })
            }
            Self::TanhSinh { alpha, d, step, cutoffs: [left, right], .. }
                if segment.lower == 0.0 && self.nodes() as u64 <= MAX_NODES =>
            {
                let decay =
                    Decay { left: alpha.ball(BITS), right: Fraction::ONE.ball(BITS), d: d.ball(BITS) };
                let error = bound::tanh_sinh(&decay, &step.rational(), Cutoffs { left, right })?;
                // σ = w·s turns σ^(α-1)·dσ into w^α·s^(α-1)·ds.
                let scale = Ball::from_f64(segment.upper, BITS).pow(&decay.left).magnitude();
                let integral = scale * decay.left.recip().magnitude();
                Ok(UnitError {
                    error: error.times(scale),
                    integral,
                    sum: integral + error.discretization * scale,
                })
            }
            _ => Err(malformed("a rule does not fit its panel")),
        }
    }
}

impl<R: Real> Prover<'_, R> {
    /// Proves the hypotheses of a product rule, and bounds its error (docs/theory/rules.md).
    pub fn product_error(&self, panel: Panel, rules: &[AxisRule], budget: &Budget) -> Result<Bound, Refusal> {
        let weights = weights(&rules.iter().map(|rule| rule.alpha()).collect::<PerAxis<_>>());
        let mut parts = Vec::with_capacity(rules.len());
        for (axis, &rule) in rules.iter().enumerate() {
            let unit = rule.unit_error::<R>(panel.0[axis])?;
            let (reach, k) = match rule {
                AxisRule::Gauss { rho, log2_k, .. } => (Reach::Ellipse(rho), log2_k.bound()),
                AxisRule::TanhSinh { d, log2_k, .. } => (Reach::Strip(d), log2_k.bound()),
            };
            if !reach.domains(panel, axis).all(|domain| self.confirms(&weights, domain, k, budget)) {
                budget.check()?;
                return Err(Refusal::unproved("the bound K of a product rule could not be confirmed"));
            }
            parts.push(UnitError { error: unit.error.times(k), ..unit });
        }
        // The error of each axis counts with the sums of the weights before it, and their integrals after it.
        let share = |(axis, own): (usize, &UnitError)| {
            let others = parts[..axis]
                .iter()
                .map(|part| part.sum)
                .chain(parts[axis + 1..].iter().map(|part| part.integral));
            others.fold(own.error, Bound::times)
        };
        Ok(parts.iter().enumerate().map(share).fold(Bound::ZERO, |sum, error| sum + error))
    }

    /// Encloses the integral over a panel as the range of value/weight times the weight's integral.
    pub fn range_integral(&self, panel: Panel, alphas: &[Fraction]) -> Option<Ball> {
        // Format version 1 gives a single integral a second exponent, of 1.
        let (alphas, _) = alphas
            .split_at_checked(panel.0.len())
            .filter(|(_, spare)| spare.iter().all(|&alpha| alpha == Fraction::ONE))?;
        let (scale, range) = self.range(&weights(alphas), &panel.0).ok()?;
        let mut integral = range.to_ball() * &*scale;
        for (segment, &alpha) in panel.0.into_iter().zip(alphas) {
            let width = Ball::from_f64(segment.width(), R::BITS + 8);
            let alpha = (alpha != Fraction::ONE).then(|| alpha.ball(R::BITS + 8));
            integral = match alpha {
                None => integral * width,
                Some(alpha) if segment.lower == 0.0 => integral * width.pow(&alpha) / alpha,
                Some(_) => return None,
            };
        }
        integral.is_finite().then_some(integral)
    }
}
