//! The polylogarithm.

use super::expint::{inverse_distance, is_positive};
use super::gamma::gamma_rough;
use super::prelude::*;

/// Whole orders up to this one have an inversion formula.
const REACH: i32 = 60;
/// Beyond this logarithm of the argument, FLINT is not asked.
const DEEPEST: f64 = 1e6;
/// Nor is it beyond this order, where one call can take minutes.
const HIGHEST_ORDER: f64 = 100.0;

/// A lower bound on |1 - t·z| for 0 ≤ t ≤ 1.
pub(super) fn clearance<R: Real>(z: &Wide<R>) -> Wide<R> {
    let beside = (1.0 - z.re().at_least(0.0)).at_least(0.0);
    if z.is_nonzero() { beside.max(&(z.im().abs() / z.abs())) } else { beside }
}

/// Li_s(u) for u ≤ 1 near 1, given u - 1.
fn near_one<'t>(Order { term: s, whole }: Order<'t>, gap: Term<'t>) -> Term<'t> {
    if gap.is_zero() {
        return Name::Zeta.of(s).given((s - 1).log());
    }
    let depth = -(1 + gap).log().factored();
    let singular = match whole.and_then(|n| u32::try_from(n - 1).ok()) {
        Some(m) => (-depth).pow(m) * (s.number(harmonic(m)) - depth.log()) / s.number(factorial(m)),
        // The roots bring the guard u < 1 for every order.
        None => Name::Gamma.of(1 - s) * depth.sqrt().raised(2 * (s - 1)),
    };
    singular + Name::PolylogRest.with(s, -depth)
}

/// Li_n(-x) by the inversion formula.
fn inverted<'t>(order: Order<'t>, x: Term<'t>) -> Option<Term<'t>> {
    let n = order.whole.filter(|n| (0..=REACH).contains(n))?.unsigned_abs();
    let term = |k: u32| {
        let twice_eta = (2 - x.number(2).pow(2 - 2 * i64::from(k))) * Name::Zeta.of(x.number(2 * k));
        twice_eta * x.log().pow(n - 2 * k) / x.number(factorial(n - 2 * k))
    };
    let mirrored = -alternating(n) * Name::Polylog.with(order.term, -1 / x);
    Some((0..=n / 2).fold(mirrored, |sum, k| sum - term(k)))
}

/// Li_s(-x) for s ≥ 0, as a power of log x and a bounded factor.
fn by_logarithm<'t>(s: Term<'t>, x: Term<'t>) -> Term<'t> {
    -x.log().raised(s) / Name::Gamma.of(s + 1) * Name::PolylogFar.with(s, 1 / x.log())
}

kernel! {
    Polylog(s, z) = Kernel {
        facts: Facts {
            spellings: &["polylog"],
            arity: 2,
            // Beyond 1 it is real for some orders that are not positive.
            room: Some(|s, u| 1 - u * is_positive(s)),
derivative: Some(|s, u| Name::Polylog.slope(s, u)),
            cuts: &[[1.0, 0.0], [5.0, 0.0]],
            cost: 20000.0,
            breaks: Some(|_, u| 1 - u),
            ..TYPED
        },
        value: |s, z| if s.size() > HIGHEST_ORDER { z.failed() } else { z.with(Binary::Polylog, s) },
        series: Some(|Order { term: s, .. }, j| Some(if j == 0 { s.number(0) } else { s.number(j).raised(-s) })),
        near: Some(|order, u| Some(near_one(order, gap(u, u.number(1))?))),
        far: [None, Some(|order, x| inverted(order, x).or_else(|| Some(by_logarithm(order.term, x))))],
        ..Kernel::PLAIN
    };
    analytic => (1.0 - z).is_off_cut();
    rough => {
        let k = (-s.ends()[0]).ceil().max(0.0);
        let (power, next) = (s.number(k), s.number(k) + 1.0);
        let growth = gamma_rough(&next).abs() * z.abs().at_least(1.0).size_to(&power);
        (z.abs() * growth / clearance(z).size_to(&next)).disc()
    };
}

kernel! {
    // Σ ζ(s - k)·z^k/k!, without the term at the pole: the analytic part of Li_s(e^z).
    PolylogRest(s, z) = Kernel {
        facts: Facts { arity: 2, cuts: &[[0.0, std::f64::consts::TAU]], cost: 30000.0, ..HIDDEN },
        value: |s, z| {
            let singular = match s.as_whole() {
                _ if s.size() > HIGHEST_ORDER => return z.failed(),
                Some(1..) => {
                    let harmonic = s.of(Unary::Digamma) + s.euler();
                    z.pow(&(s - 1.0)) * s.of(Unary::RecipGamma) * (harmonic - (-z).log())
                }
                _ => (1.0 - s).of(Unary::Gamma) * (-z).pow(&(s - 1.0)),
            };
            z.exp().with(Binary::Polylog, s) - singular
        },
        series: Some(|Order { term: s, whole }, j| {
            let is_pole = whole.is_some_and(|n| i64::from(n) - 1 == i64::from(j));
            Some(if is_pole { s.number(0) } else { Name::Zeta.of(s - s.number(j)) / s.number(factorial(j)) })
        }),
        reach: |_| 1.0,
        ..Kernel::PLAIN
    };
    analytic => (3.0 - z.abs()).is_positive();
    rough => {
        let late = 2.0 * gamma_rough(&(1.0 + (-s).at_least(0.0))).abs();
        ((2.0 + inverse_distance(s)) * z.abs().exp() + late).disc()
    };
}

kernel! {
    // -Γ(s + 1)·w^s·Li_s(-exp(1/w)).
    PolylogFar(s, w) = Kernel {
        facts: Facts { arity: 2, cuts: &[[0.0, 0.0], [-1.0, 0.0]], cost: 40000.0, ..HIDDEN },
        value: |s, w| match 1.0 / w {
            depth if depth.size() > DEEPEST || s.size() > HIGHEST_ORDER => w.failed(),
            depth => -(s + 1.0).of(Unary::Gamma) * w.pow(s) * (-depth.exp()).with(Binary::Polylog, s),
        },
        is_far: true,
        reach: |s| 0.9 / (1.0 + 2.0 * s.abs()),
        ..Kernel::PLAIN
    };
    analytic => {
        let depth = w.far();
        s.is_nonnegative() && (&depth - 2.0 * s).is_positive() && (1.5 - depth.im().abs()).is_positive()
    };
    rough => if w.is_real() { Wide::between(0.5, 2.0) } else { w.number(4.0).disc() };
}
