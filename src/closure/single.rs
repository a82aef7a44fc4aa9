//! Definite and indefinite integration in one dimension.

use std::ops::Range;

use rug::Rational;

use super::axis::{Axis, check_size, check_value, checked_k, map_nodes};
use super::goal::{Pass, Sizes, Spacing, reach};
use super::{Assumed, Conditional, Error, Goal, Interval, Point};
use crate::budget::Budget;
use crate::environment::{as_host, guarded};
use crate::interval::{Ball, Mag, Mpfr};
use crate::rule::bound::{self, BadConstants, Bound, Cutoffs, Decay};
use crate::rule::{closed, grid, indefinite, nodes, sinc};

/// A step and its cut-offs.
type Choice = (Rational, Cutoffs);
type BoundOf<T> = fn(&Decay, &Rational, Cutoffs) -> Result<T, BadConstants>;

/// What differs between the two rules, apart from their kernel.
struct Rule {
    for_error: fn([f64; 2], f64, f64) -> Option<Choice>,
    for_step: fn(&Decay, &Rational) -> Option<Cutoffs>,
    bound: BoundOf<Bound>,
    closed_form: BoundOf<Mag>,
}

const DEFINITE: Rule = Rule {
    for_error: grid::tanh_sinh_for,
    for_step: grid::tanh_sinh_cutoffs,
    bound: bound::tanh_sinh,
    closed_form: closed::tanh_sinh,
};

const INDEFINITE: Rule = Rule {
    for_error: grid::indefinite_for,
    for_step: grid::indefinite_cutoffs,
    bound: indefinite::bound,
    closed_form: closed::indefinite,
};

impl Rule {
    /// The cut-offs are never below the theorem's, so that its closed form applies.
    fn choose(&self, axis: &Axis, spacing: Spacing) -> Option<Choice> {
        let (step, least) = match spacing {
            Spacing::Error(log2_error) => (self.for_error)(axis.exponents(), axis.d(), log2_error)?,
            Spacing::Step(step) => (step.clone(), Cutoffs { left: 0, right: 0 }),
        };
        let cutoffs = (self.for_step)(&axis.decay, &step)?.at_least(least);
        Some((step, cutoffs))
    }

    /// `kernel` gives the factor of each node's term, for a step, cut-offs and precision.
    fn integrate(
        &self,
        integrand: impl Fn(&Point) -> Interval + Sync,
        axis: &Axis,
        k: Mag,
        goal: &Goal,
        kernel: impl Fn(&Rational, Cutoffs, u32, &Budget) -> Result<Vec<Ball>, Error>,
    ) -> Result<Conditional, Error> {
        let (budget, weight) = (Budget::default(), sinc::bound::weight_integral(&axis.decay));
        let sizes = Sizes { k: k * axis.scale(), weight, lost_bits: axis.offset_bits() };
        reach(goal, &sizes, |spacing, bits| {
            let (step, cutoffs) = self.choose(axis, spacing).ok_or(Error::TooLarge)?;
            check_size(cutoffs, bits)?;
            let bound = (self.bound)(&axis.decay, &step, cutoffs).map_err(Error::constants)?;
            let kernel = kernel(&step, cutoffs, bits, &budget)?;
            let arith = Mpfr::new(bits);
            let halves = nodes::halves(&arith, &step, cutoffs, &budget).map_err(Error::stopped)?;
            let terms = map_nodes(&axis.nodes(&arith, &halves), 1, &budget, |index, node| {
                let value = as_host(|| integrand(&node.point)).0;
                check_value(&value, k, &[node]).map(|()| value * &node.weight * &kernel[index])
            })?;
            let sum =
                terms.into_iter().try_fold(Ball::zero(bits), |sum, term| term.map(|term| sum + term))?;
            let closed_form = (self.closed_form)(&axis.decay, &step, cutoffs).ok();
            Ok(Pass { sum, bound, closed_form, step, evaluations: cutoffs.count() as u64 })
        })
    }
}

/// Encloses the integral over `range` by DE-Sinc (tanh-sinh) quadrature.
///
/// ```
/// use sincert::closure::{Assumed, Goal, Interval, quadrature};
///
/// let assumed = Assumed { exponents: [0.5.into(), 0.5.into()], d: 1.5.into(), k: 1.into() };
/// let result = quadrature(
///     |p| (&p.from_start * &p.to_end).sqrt().recip(),
///     (-1).into()..1.into(),
///     &assumed,
///     &Goal::Digits(50),
/// )?;
/// assert!(result.enclosure.contains(&Interval::pi(300)) && result.enclosure.radius() < 4e-50);
/// # Ok::<(), sincert::closure::Error>(())
/// ```
///
/// # Errors
///
/// If an argument is out of bounds, or a value of the integrand is not finite or refutes `assumed`.
pub fn quadrature(
    integrand: impl Fn(&Point) -> Interval + Sync,
    range: Range<Interval>,
    assumed: &Assumed<2>,
    goal: &Goal,
) -> Result<Conditional, Error> {
    guarded(|| {
        let axis = Axis::new(&range, assumed.exponents.each_ref(), &assumed.d)?;
        let ones = |_: &Rational, cutoffs: Cutoffs, _, _: &Budget| Ok(constant_kernel(1, cutoffs));
        DEFINITE.integrate(integrand, &axis, checked_k(&assumed.k)?, goal, ones)
    })
}

/// Encloses the integral from the start of `range` to each point of `x`, by DE-Sinc indefinite
/// integration.
///
/// The nodes, and so `assumed`, cover the whole range. `x` lies strictly inside it, or is exactly
/// one of its ends.
///
/// ```
/// use sincert::closure::{Assumed, Goal, Interval, indefinite};
///
/// let assumed = Assumed { exponents: [0.5.into(), 1.into()], d: 1.5.into(), k: 1.into() };
/// let x = Interval::ratio(1, 9, 128);
/// let goal = Goal::Absolute(1e-20);
/// let result = indefinite(|p| p.from_start.sqrt().recip(), 0.into()..1.into(), &x, &assumed, &goal)?;
/// assert!(result.enclosure.contains(&Interval::ratio(2, 3, 128)));
/// # Ok::<(), sincert::closure::Error>(())
/// ```
///
/// # Errors
///
/// As for [`quadrature`].
pub fn indefinite(
    integrand: impl Fn(&Point) -> Interval + Sync,
    range: Range<Interval>,
    x: &Interval,
    assumed: &Assumed<2>,
    goal: &Goal,
) -> Result<Conditional, Error> {
    guarded(|| {
        let axis = Axis::new(&range, assumed.exponents.each_ref(), &assumed.d)?;
        INDEFINITE.integrate(integrand, &axis, checked_k(&assumed.k)?, goal, |step, cutoffs, bits, budget| {
            kernel_up_to(x, &axis, step, cutoffs, bits, budget)
        })
    })
}

fn kernel_up_to(
    x: &Interval,
    axis: &Axis,
    step: &Rational,
    cutoffs: Cutoffs,
    bits: u32,
    budget: &Budget,
) -> Result<Vec<Ball>, Error> {
    let x = x.0.with_bits(bits.max(x.bits()));
    let (from_start, to_end) = (&x - &axis.start, &axis.end - &x);
    if from_start.magnitude().is_zero() || to_end.magnitude().is_zero() {
        return Ok(constant_kernel(to_end.magnitude().is_zero().into(), cutoffs));
    }
    // ξ = asinh(log((x-a)/(b-x)) / π), in the form that does not cancel for this sign.
    let sinh = (from_start.log() - to_end.log()) / Ball::pi(bits);
    let asinh = |y: Ball| ((y.square() + Ball::from_i64(1, bits)).sqrt() + y).log();
    let xi = if sinh.is_negative() { -asinh(-sinh) } else { asinh(sinh) };
    let position = xi / Ball::from_rational(step, bits);
    if !position.is_finite() {
        return Err(Error::input("x must lie strictly inside the range, or be exactly one of its ends"));
    }
    check_size(Cutoffs { right: position.magnitude().to_f64().min(1e9) as u64, ..cutoffs }, bits)?;
    indefinite::kernel_between_nodes(&position, cutoffs, bits, budget).map_err(Error::stopped)
}

fn constant_kernel(value: i64, cutoffs: Cutoffs) -> Vec<Ball> {
    vec![Ball::from_i64(value, 2); cutoffs.count()]
}
