//! The hypothesis of the tanh-sinh rule on (0, 1), and its error bound for K = 1.
//!
//! The letters D, T and c are those of docs/theory/rules.md.

use rug::Rational;

use crate::interval::{Ball, Mag};

pub(super) const BITS: u32 = 64;

/// The hypothesis on one axis: `|g| ≤ |s|^(left-1) · |1-s|^(right-1)` on the strip of half-width `d`.
#[derive(Clone, Debug)]
pub(crate) struct Decay {
    pub left: Ball,
    pub right: Ball,
    pub d: Ball,
}

/// A rule uses the nodes `-left ≤ j ≤ right`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cutoffs {
    pub left: u64,
    pub right: u64,
}

impl Cutoffs {
    /// The number of nodes.
    pub fn count(self) -> usize {
        self.left.saturating_add(self.right).saturating_add(1) as usize
    }
}

/// The two parts of a rule's error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub discretization: Mag,
    pub truncation: Mag,
}

impl std::ops::Add for Bound {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            discretization: self.discretization + other.discretization,
            truncation: self.truncation + other.truncation,
        }
    }
}

impl Bound {
    pub const ZERO: Self = Self { discretization: Mag::ZERO, truncation: Mag::ZERO };

    pub fn total(self) -> Mag {
        self.discretization + self.truncation
    }

    pub fn times(self, factor: Mag) -> Self {
        Self { discretization: self.discretization * factor, truncation: self.truncation * factor }
    }
}

/// Why a bound does not apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadConstants {
    #[error("an exponent is not positive")]
    Exponent,
    #[error("the strip half-width d is not between 0 and pi/2")]
    Strip,
    #[error("the step is not positive")]
    Step,
    #[error("a cut-off lies before the point where the terms start to decrease")]
    Cutoff,
    #[error("the theorem's closed form is not proved for this step")]
    ClosedForm,
}

/// Fails unless the exponents are positive and 0 < d < π/2.
pub(crate) fn check(decay: &Decay) -> Result<(), BadConstants> {
    if !decay.left.is_positive() || !decay.right.is_positive() {
        return Err(BadConstants::Exponent);
    }
    let inside = decay.d.is_positive() && (Ball::pi(BITS).mul_pow2(-1) - &decay.d).is_positive();
    if inside { Ok(()) } else { Err(BadConstants::Strip) }
}

/// Checked constants and step of one axis.
pub(super) struct Axis {
    pub exponents: [Ball; 2],
    step: Ball,
    pub pi: Ball,
    /// `c`, by which the weight's integral along a line in the strip can exceed the real one.
    pub growth: Mag,
    /// `1 / min(left, right)`.
    pub slowness: Mag,
    /// `h/d`.
    pub step_over_d: Mag,
    /// `e^(-πd/h)`.
    pub rate: Mag,
    /// `1 / (1 - e^(-2πd/h))`.
    pub aliases: Mag,
}

impl Axis {
    pub fn new(decay: &Decay, step: &Rational) -> Result<Self, BadConstants> {
        let exponents = [decay.left.with_bits(BITS), decay.right.with_bits(BITS)];
        let (d, pi) = (decay.d.with_bits(BITS), Ball::pi(BITS));
        check(decay)?;
        if !step.is_positive() {
            return Err(BadConstants::Step);
        }
        let step = Ball::from_rational(step, BITS);
        let (sin, cos) = d.sin_cos();
        let growth = (&pi * sin).mul_pow2(-1).cos().pow(&-(&exponents[0] + &exponents[1])) / cos;
        let step_over_d = &step / d;
        let rate = (-(&pi / &step_over_d)).exp();
        Ok(Self {
            growth: growth.magnitude(),
            slowness: exponents[0].recip().magnitude().max(exponents[1].recip().magnitude()),
            step_over_d: step_over_d.magnitude(),
            rate: rate.magnitude(),
            aliases: (Ball::from_i64(1, BITS) - rate.square()).recip().magnitude(),
            exponents,
            step,
            pi,
        })
    }

    /// D = (4c/m) · e^(-2πd/h) / (1 - e^(-2πd/h))
    pub fn trapezoid_error(&self) -> Mag {
        (self.growth * self.slowness * self.rate * self.rate * self.aliases).mul_pow2(2)
    }

    /// T = exp(-πκ sinh X) / κ at each end, provided that πκ sinh X ≥ 1.
    pub fn tails(&self, cutoffs: Cutoffs) -> Result<Mag, BadConstants> {
        let tail = |exponent: &Ball, nodes: u64| {
            // A smaller cut-off has a larger bound.
            let cutoff = self.step.mul_i64(i64::try_from(nodes).unwrap_or(i64::MAX));
            let decay = &self.pi * exponent * cutoff.sinh();
            if decay.lower() < 1 {
                return Err(BadConstants::Cutoff);
            }
            Ok((Ball::new(-decay.lower(), Mag::ZERO).exp() / exponent).magnitude())
        };
        Ok(tail(&self.exponents[0], cutoffs.left)? + tail(&self.exponents[1], cutoffs.right)?)
    }

    pub fn quadrature(&self, cutoffs: Cutoffs) -> Result<Bound, BadConstants> {
        Ok(Bound { discretization: self.trapezoid_error(), truncation: self.tails(cutoffs)? })
    }
}

/// The error of the tanh-sinh rule: D and T + T.
pub(crate) fn tanh_sinh(decay: &Decay, step: &Rational, cutoffs: Cutoffs) -> Result<Bound, BadConstants> {
    Axis::new(decay, step)?.quadrature(cutoffs)
}
