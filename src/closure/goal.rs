//! Chooses the accuracy of each pass of a rule until the goal is met, and reports the last.

use std::f64::consts::LOG2_10;

use rug::Rational;

use super::{Conditional, Error, Goal, Interval};
use crate::interval::{Ball, Mag};
use crate::rule::bound::Bound;

const MAX_DIGITS: u32 = 10_000;
const MAX_BITS: f64 = 8.0 * MAX_DIGITS as f64;
const GUARD_BITS: f64 = 24.0;
/// The first pass for a relative goal only learns the size of the value.
const FIRST_PASS_BITS: f64 = 16.0;
const MAX_PASSES: usize = 6;

/// What fixes the nodes of one pass.
#[derive(Clone, Copy)]
pub(super) enum Spacing<'a> {
    /// The binary logarithm of the error bound wanted for K = 1 on the unit range.
    Error(f64),
    Step(&'a Rational),
}

/// The result of one pass. Its bounds are for K = 1 on the unit range.
pub(super) struct Pass {
    pub sum: Ball,
    pub bound: Bound,
    pub closed_form: Option<Mag>,
    pub step: Rational,
    pub evaluations: u64,
}

/// What is known before the first pass.
pub(super) struct Sizes {
    /// K on the unit range.
    pub k: Mag,
    /// The integral of the assumed bound for K = 1.
    pub weight: Mag,
    /// Bits to add to the working precision.
    pub lost_bits: u32,
}

fn digits_to_bits(digits: u32) -> Result<f64, Error> {
    if !(1..=MAX_DIGITS).contains(&digits) {
        return Err(Error::input(format!("the digits must be between 1 and {MAX_DIGITS}")));
    }
    Ok(f64::from(digits) * LOG2_10)
}

fn working_bits(bits: f64) -> Result<u32, Error> {
    if bits <= MAX_BITS { Ok((bits + GUARD_BITS).max(64.0) as u32) } else { Err(Error::TooLarge) }
}

fn report(pass: Pass, k: Mag, evaluations: u64) -> Conditional {
    let (bound, closed_form) = (pass.bound.times(k), pass.closed_form.map(|closed| closed * k));
    let error = Ball::new(closed_form.unwrap_or(bound.total()).to_float(), Mag::ZERO);
    let margin = Ball::new(pass.sum.least_magnitude(), Mag::ZERO) - &error;
    Conditional {
        enclosure: Interval(pass.sum.widened(bound.total())),
        sum: Interval(pass.sum),
        discretization: bound.discretization.to_float(),
        truncation: bound.truncation.to_float(),
        closed_form: closed_form.map(Mag::to_float),
        relative_bound: margin.is_positive().then(|| (error / margin).magnitude().to_float()),
        step: pass.step,
        evaluations,
        goal_met: None,
    }
}

impl Conditional {
    fn finite(self) -> Result<Self, Error> {
        if self.enclosure.0.is_finite() {
            Ok(self)
        } else {
            Err(Error::input("the constants give no finite bound"))
        }
    }
}

/// Calls `pass` with a spacing and a precision, again if the goal is missed and more effort may help.
pub(super) fn reach(
    goal: &Goal,
    sizes: &Sizes,
    pass: impl Fn(Spacing, u32) -> Result<Pass, Error>,
) -> Result<Conditional, Error> {
    let log2_size = (sizes.k * sizes.weight).log2();
    let mut extra_bits = f64::from(sizes.lost_bits);
    let (mut log2_error, relative_bits) = match *goal {
        Goal::Step { ref step, digits } => {
            if !step.is_positive() {
                return Err(Error::input("the step is not positive"));
            }
            let pass = pass(Spacing::Step(step), working_bits(digits_to_bits(digits)? + extra_bits)?)?;
            let evaluations = pass.evaluations;
            return report(pass, sizes.k, evaluations).finite();
        }
        Goal::Absolute(radius) if radius > 0.0 && radius.is_finite() => (radius.log2() - 0.5, None),
        Goal::Absolute(_) => return Err(Error::input("the tolerance must be positive and finite")),
        Goal::Digits(digits) => (log2_size - FIRST_PASS_BITS, Some(digits_to_bits(digits)?)),
    };
    let tolerance = |enclosure: &Ball| match *goal {
        Goal::Digits(digits) => {
            let least = Ball::new(enclosure.least_magnitude(), Mag::ZERO);
            (least / Ball::from_i64(10, 64).powi(digits.into())).least_magnitude()
        }
        Goal::Absolute(radius) => Mag::from_f64(radius).to_float(),
        Goal::Step { .. } => Mag::INFINITY.to_float(),
    };

    let (mut evaluations, mut passes, mut misses) = (0, 0, 0);
    loop {
        let bits = working_bits((log2_size - log2_error).max(0.0) + extra_bits)?;
        let pass = pass(Spacing::Error(log2_error - sizes.k.log2()), bits)?;
        let log2_rounding = pass.sum.radius().log2();
        (evaluations, passes) = (evaluations + pass.evaluations, passes + 1);
        let mut result = report(pass, sizes.k, evaluations);
        let enclosure = &result.enclosure.0;
        let met = enclosure.is_finite() && enclosure.radius().to_float() <= tolerance(enclosure);
        result.goal_met = Some(met);

        if log2_rounding > log2_error - 2.0 {
            extra_bits += (log2_rounding - log2_error + GUARD_BITS).min(f64::from(bits));
        }
        match relative_bits {
            // The value may be zero, so the search for its size must end.
            Some(wanted) if enclosure.holds_zero() => {
                misses += 1;
                log2_error -= if misses == 1 { wanted } else { 128.0 };
            }
            Some(wanted) => log2_error = Mag::from_float(&enclosure.least_magnitude()).log2() - wanted - 0.5,
            None => {}
        }
        let affordable = working_bits(log2_size - log2_error + extra_bits).is_ok();
        if met || passes == MAX_PASSES || misses == 3 || !affordable {
            return result.finite();
        }
    }
}
