//! The result of a computation, proved or conditional.

use std::fmt;
use std::ops::Deref;
use std::time::Duration;

use rug::{Float, Rational};
use serde::Serialize;

use super::Assumptions;
use super::decimal::{self, Decimals};
use super::statement::Posed;
use crate::environment::{Unsupported, guarded, standard};
use crate::proof::PieceReport;
use crate::proof::outcome::{self, Outcome};
use crate::region::problem::{Problem, Sense};

/// Printed digits beyond those of the goal, so that rounding outward takes little of it.
const SPARE_DIGITS: i64 = 4;
/// Keeps the ends of a huge, exact value short under an absolute goal.
const MOST_DIGITS: i64 = 50_000;

/// An enclosure whose hypotheses are all proved.
///
/// It claims that the limits and the integrand are real and defined almost everywhere, that the
/// integral converges, and that its value lies between the ends. It converges absolutely unless the
/// caller asked for another [`Convergence`].
#[derive(Clone, Debug, Serialize)]
pub struct Proved(pub(super) Enclosure);

/// An enclosure that holds only if the caller's [`Assumptions`] do.
///
/// Unlike [`Proved`] it has no certificate, and yields its ends only through a call that says so:
///
/// ```compile_fail
/// fn lower_end(result: &sincert::Conditional) -> String {
///     result.lower()
/// }
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Conditional(pub(super) Enclosure);

impl Deref for Proved {
    type Target = Enclosure;

    fn deref(&self) -> &Enclosure {
        &self.0
    }
}

impl Conditional {
    /// The enclosure, for a caller who vouches for the assumed constants.
    pub fn trusting_assumptions(&self) -> &Enclosure {
        &self.0
    }
}

impl fmt::Display for Proved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Conditional {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The interval behind a [`Proved`] or a [`Conditional`], with its parts.
///
/// It displays as the command's text report and serializes as its JSON report. Both state which
/// of the two it is.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub(super) problem: Posed,
    pub(super) outcome: Outcome,
    pub(super) assumed: Option<Assumptions>,
    pub(super) decimals: Decimals,
    /// The most significant digits worth printing.
    pub(super) most_digits: i64,
    pub(super) goal_met: Option<bool>,
    /// Set if this is only one part of a complex value.
    pub(super) part: Option<Part>,
    elapsed: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Part {
    Real,
    Imaginary,
}

impl Part {
    pub fn name(self) -> &'static str {
        if self == Self::Real { "real part" } else { "imaginary part" }
    }
}

pub(super) struct Goal {
    pub digits: u32,
    pub abs_tol: Option<Rational>,
}

impl Goal {
    fn digits_to_print(&self, outcome: &Outcome) -> i64 {
        let absolute = self.abs_tol.as_ref().map_or(0, |tolerance| {
            let size = |part: &rug::Integer| i64::from(part.significant_bits());
            let exponent = size(tolerance.numer()) - size(tolerance.denom());
            decimal::digits_down_to(&outcome.lower, &outcome.upper, exponent)
        });
        absolute.clamp(self.digits.into(), MOST_DIGITS) + SPARE_DIGITS
    }

    fn is_met_by(&self, ends: &Decimals) -> bool {
        ends.has_digits(self.digits)
            || self.abs_tol.as_ref().is_some_and(|tolerance| ends.is_within(tolerance))
    }
}

impl Enclosure {
    pub(super) fn new(
        problem: Posed,
        outcome: Outcome,
        goal: Option<&Goal>,
        assumed: Option<Assumptions>,
        elapsed: impl FnOnce() -> Duration,
    ) -> Self {
        let working_digits = i64::from(outcome.bits) / 3 + SPARE_DIGITS;
        let most_digits = goal.map_or(working_digits, |goal| goal.digits_to_print(&outcome));
        let decimals = Decimals::around(&outcome.lower, &outcome.upper, most_digits);
        let goal_met = goal.map(|goal| goal.is_met_by(&decimals));
        Self { problem, outcome, assumed, decimals, most_digits, goal_met, part: None, elapsed: elapsed() }
    }

    /// The real integral that the core enclosed.
    pub(super) fn integral(&self) -> &Problem {
        self.problem
            .imaginary
            .as_ref()
            .filter(|_| self.part == Some(Part::Imaginary))
            .unwrap_or(&self.problem)
    }

    /// The lower end in decimal, rounded down.
    pub fn lower(&self) -> String {
        standard(|| self.decimals.lower())
    }

    /// The upper end in decimal, rounded up.
    pub fn upper(&self) -> String {
        standard(|| self.decimals.upper())
    }

    /// The finite binary ends, which lie within the decimal ones.
    pub fn ends(&self) -> (&Float, &Float) {
        (&self.outcome.lower, &self.outcome.upper)
    }

    /// The ends in double precision, rounded outward. They are infinite where that overflows.
    pub fn to_f64(&self) -> (f64, f64) {
        use rug::float::Round::{Down, Up};
        let ends = || (self.outcome.lower.to_f64_round(Down), self.outcome.upper.to_f64_round(Up));
        guarded::<_, Unsupported>(|| Ok(ends())).unwrap_or((f64::NEG_INFINITY, f64::INFINITY))
    }

    /// The interval of [`to_f64`](Self::to_f64). On x86-64 it exists only in builds with AVX and FMA.
    #[cfg(has_inari)]
    pub fn to_inari(&self) -> inari::Interval {
        standard(|| inari::Interval::try_from(self.to_f64()).unwrap_or(inari::Interval::ENTIRE))
    }

    /// The sense in which the integral is claimed to exist.
    pub fn convergence(&self) -> Convergence {
        match self.problem.stated.sense {
            Sense::Absolute => Convergence::Absolute,
            Sense::Improper => Convergence::Improper,
            Sense::PrincipalValue => Convergence::PrincipalValue,
        }
    }

    /// Whether the decimal ends meet the goal. `None` if there was no goal, as with a fixed step.
    pub fn goal_met(&self) -> Option<bool> {
        self.goal_met
    }

    /// Why the goal was missed, if it was.
    pub fn shortfall(&self) -> Option<Shortfall> {
        (self.goal_met == Some(false)).then(|| match &self.outcome.shortfall {
            Some(outcome::Shortfall::NearZero) => Shortfall::NearZero,
            Some(outcome::Shortfall::Arithmetic) => Shortfall::Arithmetic,
            Some(outcome::Shortfall::Spread) => Shortfall::Spread,
            Some(outcome::Shortfall::Unresolved(place)) => Shortfall::Unresolved(place.clone()),
            Some(outcome::Shortfall::Stopped | outcome::Shortfall::OutOfReach(_)) => Shortfall::Stopped,
            None => Shortfall::Unresolved("no tighter bound was found".to_owned()),
        })
    }

    /// An estimate of the time that the goal would take, if it was given up as past the time limit.
    pub fn time_needed(&self) -> Option<Duration> {
        let Some(outcome::Shortfall::OutOfReach(seconds)) = self.outcome.shortfall else { return None };
        (self.goal_met == Some(false))
            .then(|| standard(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
    }

    /// A bound E / (|S| - E) on the relative error of the decimal ends' midpoint S, where E is their
    /// radius. `None` if they enclose 0.
    pub fn relative_bound(&self) -> Option<Float> {
        standard(|| self.decimals.relative_radius())
    }

    /// The ends of the enclosure of the finite sum alone.
    pub fn sum(&self) -> (&Float, &Float) {
        (&self.outcome.sum.0, &self.outcome.sum.1)
    }

    /// An upper bound on the error of the rules, had no term been dropped.
    pub fn discretization(&self) -> Float {
        standard(|| self.outcome.discretization.to_float())
    }

    /// An upper bound on the terms that were dropped.
    pub fn truncation(&self) -> Float {
        standard(|| self.outcome.truncation.to_float())
    }

    /// The theorem's closed-form bound, if the modified formula ran with the theorem's cut-offs.
    pub fn closed_form_bound(&self) -> Option<Float> {
        standard(|| self.outcome.closed_form.map(|bound| bound.to_float()))
    }

    /// The pieces of the region, each with its rule and constants.
    pub fn pieces(&self) -> Vec<Piece> {
        standard(|| {
            crate::proof::describe(self.integral(), &self.outcome.plan).into_iter().map(Piece).collect()
        })
    }

    /// The number of evaluations of the integrand, or of its factors, in the sum.
    pub fn evaluations(&self) -> u64 {
        self.outcome.evaluations
    }

    /// The time from before parsing to the binary ends.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The part of [`elapsed`](Self::elapsed) not spent on tables and sums: parsing, search and proof.
    pub fn proof_time(&self) -> Duration {
        self.elapsed.saturating_sub(Duration::try_from_secs_f64(self.outcome.sum_seconds).unwrap_or_default())
    }
}

/// The sense in which an integral exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Convergence {
    /// The integral of the absolute value is finite.
    Absolute,
    /// See [`Integral::improper`](crate::Integral::improper).
    Improper,
    /// See [`Integral::principal_value`](crate::Integral::principal_value).
    PrincipalValue,
}

/// Why an enclosure is wider than the goal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// The time limit passed, or would have (see [`Enclosure::time_needed`]), or the caller cancelled.
    Stopped,
    /// The enclosure holds 0, so no relative goal can be met.
    NearZero,
    /// The chosen arithmetic is not precise enough.
    Arithmetic,
    /// The integral itself varies this much over the ranges of its parameters.
    Spread,
    /// Part of the region has only a crude bound. The text says where.
    Unresolved(String),
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stopped => "the time limit passed, or the run was interrupted",
            Self::NearZero => "the enclosure holds 0, so no relative goal can be met",
            Self::Arithmetic => "the arithmetic is not precise enough",
            Self::Spread => "the width is the spread of the integral over the ranges of its parameters",
            Self::Unresolved(place) => place,
        })
    }
}

/// One piece of the region of integration.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece(PieceReport);

impl Piece {
    /// The part of the region that it covers, and the changes of variable.
    pub fn region(&self) -> &str {
        &self.0.region
    }

    /// Its rule, such as `sinc` or `gauss x tanh-sinh`.
    pub fn rule(&self) -> &str {
        &self.0.rule
    }

    /// The names of its constants, such as `alpha`, `d` and `K`, each with its value.
    pub fn constants(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.constants.iter().map(|(name, value)| (*name, value.as_str()))
    }
}
