//! The Sinc rules for integrands written as Rust closures.
//!
//! A closure cannot be inspected, so the constants of the error bound are [`Assumed`], and every
//! result is [`Conditional`]: it contains the integral *if* they are true. Each value that the
//! closure returns is checked against them, which catches many mistakes but proves nothing.
//!
//! ```
//! use sincert::closure::{Assumed, Direction, Goal, Interval, Iterated};
//!
//! // 1/sqrt(xy) over 0 < y < 1 - x. With y = q(s) = 1 - s, the closures give f(x, q(s)) q'(s).
//! let exponents = [0.5, 1.0, 1.0, 0.5].map(Interval::from);
//! let assumed = Assumed { exponents, d: Interval::ratio(4, 3, 64), k: 1.into() };
//! let result = Iterated::new(0.into()..1.into(), Direction::Decreasing, assumed).integrate_product(
//!     |x| x.from_start.sqrt().recip(),
//!     |s| -s.to_end.sqrt().recip(),
//!     &Goal::Digits(30),
//! )?;
//! assert!(result.enclosure.contains(&Interval::pi(200)));
//! assert_eq!(result.goal_met, Some(true));
//! # Ok::<(), sincert::closure::Error>(())
//! ```

mod axis;
mod goal;
mod interval;
mod iterated;
mod single;

use rug::{Float, Rational};

pub use self::interval::Interval;
pub use self::iterated::{Iterated, Variant};
pub use self::single::{indefinite, quadrature};
use crate::budget::Stopped;
use crate::rule::bound::BadConstants;
pub use crate::rule::sinc::Direction;

/// A node in the range from a to b.
///
/// Nodes come far closer to an end than the precision of `x` can show. Write a factor that is
/// singular or vanishes at an end with the distance, which always has full relative accuracy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The node.
    pub x: Interval,
    /// `x - a`.
    pub from_start: Interval,
    /// `b - x`.
    pub to_end: Interval,
}

/// The constants of the error bound, taken on trust.
///
/// Let D be the image of the strip `|Im ξ| ≤ d` under the tanh-sinh map onto (a, b). With two
/// exponents, the claim is that f is analytic on D and `|f(z)| ≤ K |z-a|^(α-1) |b-z|^(β-1)` there.
/// With four, the bound has the further factor `|w-a|^(γ-1) |b-w|^(δ-1)` for the inner variable.
#[derive(Clone, Debug)]
pub struct Assumed<const N: usize> {
    /// `[α, β]` or `[α, β, γ, δ]`, all positive.
    pub exponents: [Interval; N],
    /// The half-width of the strip, between 0 and π/2.
    pub d: Interval,
    /// K, for the range as given.
    pub k: Interval,
}

/// How accurate a result should be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Goal {
    /// A radius of at most `10^-digits` times the least magnitude in the enclosure; 1 to 10,000.
    Digits(u32),
    /// A radius of at most this.
    Absolute(f64),
    /// No goal: this (inner) step, with the theorem's cut-offs.
    Step {
        /// The step h.
        step: Rational,
        /// The working precision, in decimal digits.
        digits: u32,
    },
}

/// An enclosure that holds if the [`Assumed`] constants are true, and its parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conditional {
    /// The sum, widened by both bounds.
    pub enclosure: Interval,
    /// Encloses the rule's finite sum.
    pub sum: Interval,
    /// Bounds the error of the infinite sum.
    pub discretization: Float,
    /// Bounds the terms left out.
    pub truncation: Float,
    /// The theorem's closed-form bound E on the sum's error. [`Variant::Original`] has none.
    pub closed_form: Option<Float>,
    /// `E / (|sum| - E)`, which bounds the sum's relative error; None unless `|sum| > E`.
    ///
    /// Without a closed form, E is `discretization + truncation`.
    pub relative_bound: Option<Float>,
    /// The (inner) step.
    pub step: Rational,
    /// The calls of the closures, in all passes.
    pub evaluations: u64,
    /// None for [`Goal::Step`]. A value of zero never meets [`Goal::Digits`].
    pub goal_met: Option<bool>,
}

/// Why there is no enclosure.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A range, point, goal or constant is out of bounds.
    #[error("{0}")]
    Input(String),
    /// The rule would need too many nodes.
    #[error("the rule would need too many nodes; ask for fewer digits or a larger step")]
    TooLarge,
    /// A closure returned an interval that is not finite.
    #[error("the integrand is not finite at {}; near an end, use `from_start` or `to_end`", place(.at))]
    NotFinite {
        /// The node, outer variable first.
        at: Vec<Point>,
    },
    /// A closure returned a value above the assumed bound.
    #[error("the assumed constants are false: the integrand exceeds their bound at {}", place(.at))]
    FalseConstants {
        /// The node, outer variable first.
        at: Vec<Point>,
    },
}

impl Error {
    fn input(reason: impl ToString) -> Self {
        Self::Input(reason.to_string())
    }

    fn constants(reason: BadConstants) -> Self {
        Self::input(reason)
    }

    /// The rules here run without a deadline, so this is never reached.
    fn stopped(_: Stopped) -> Self {
        Self::TooLarge
    }
}

/// Names a node by its distance from the nearer end, since x itself may round to that end.
fn place(points: &[Point]) -> String {
    let name = |(variable, point): (&str, &Point)| {
        let [x, from_start, to_end] = [&point.x, &point.from_start, &point.to_end].map(|value| value.0.mid());
        let (end, distance) = if from_start <= to_end { ("a +", from_start) } else { ("b -", to_end) };
        format!("{variable} = {x:.6} ({end} {distance:.6})")
    };
    ["x", "s"].into_iter().zip(points).map(name).collect::<Vec<_>>().join(", ")
}
