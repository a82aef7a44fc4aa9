//! The Bessel functions of any real order.

use rug::Rational;

use super::asymptotic::{bessel_shape, factor, factor_bound, factor_value, wave};
use super::expint::is_positive;
use super::gamma::{euler, gamma_rough};
use super::prelude::*;

/// The most steps of the recurrence that bounds the series of a negative order.
const MAX_STEPS: f64 = 2000.0;

/// Bounds |0F1(ν + 1; z)|, given |z| and e^(2·Re √z).
fn series_bound<R: Real>(order: &Wide<R>, size: &Wide<R>, growth: &Wide<R>) -> Wide<R> {
    let direct = |order: Wide<R>| growth.disc().meet((size / (order + 1.0)).exp().disc()).re().abs();
    let steps = (-0.5 - order.ends()[0]).ceil().max(0.0);
    if steps > MAX_STEPS || !(order + (steps + 0.5)).is_nonnegative() {
        return Wide::UNKNOWN;
    }
    let mut bounds = [direct(order + steps), Wide::when(steps > 0.0, || direct(order + (steps + 1.0)))];
    for step in (0..steps as u32).rev() {
        let next = order + f64::from(step + 1);
        bounds = [&bounds[0] + size * &bounds[1] / (&next * (&next + 1.0)).abs(), bounds[0].clone()];
    }
    bounds[0].clone()
}

/// Encloses J or I by its series, given e^|Im z| or e^|Re z|.
fn by_series<R: Real>(order: &Wide<R>, z: &Wide<R>, growth: &Wide<R>) -> Wide<R> {
    let (is_whole, half) = (order.is_whole(), z.abs() / 2.0);
    let order = if is_whole { order.abs() } else { order.clone() };
    // From there on the series gives nothing below the growth.
    if is_whole && half.ends()[1] >= 2.0 * (order.ends()[1] + 1.0) {
        return growth.disc();
    }
    let first = half.size_to(&order) / gamma_rough(&(&order + 1.0)).abs();
    (first * series_bound(&order, &half.square(), growth)).disc().meet(Wide::when(is_whole, || growth.disc()))
}

/// Bounds F(w)/√z at |w| = 1/2|z|, where the argument of w is turned by `turn`·π.
fn far_bound<R: Real>(order: &Wide<R>, z: &Wide<R>, turn: f64) -> Wide<R> {
    factor_bound(&bessel_shape(order), 0, &(0.5 / z.abs()), &(z.angle() + turn * Wide::pi())) / z.abs().sqrt()
}

/// Encloses J or Y.
fn by_hankel<R: Real>(order: &Wide<R>, z: &Wide<R>) -> Wide<R> {
    ((2.0 / Wide::pi()).sqrt() * z.im().abs().exp() * far_bound(order, z, 0.5)).disc()
}

/// √(x² + ν²) - ν·asinh(ν/x), which grows with x, at one end of |x|. It is the exponent of I, and of 1/K.
fn debye<R: Real>(order: &Wide<R>, x: f64) -> Wide<R> {
    let (order, x) = (order.abs(), order.number(x));
    let root = (x.square() + order.square()).sqrt();
    &root - &order * ((&root + &order) / x).log()
}

/// The place of the saddle point, acosh(ν/x) or 0.
fn saddle<R: Real>(order: &Wide<R>, x: f64) -> Wide<R> {
    let ratio = (order / x).at_least(1.0);
    ((ratio.square() - 1.0).at_least(0.0).sqrt() + ratio).log()
}

/// Encloses J for ν ≥ 0 and Re z > 0, by Schläfli's integral moved to Re t = shift.
fn besselj_by_contour<R: Real>(order: &Wide<R>, z: &Wide<R>) -> Wide<R> {
    let shift = z.number(saddle(order, z.abs().ends()[1]).ends()[0].max(0.0));
    let (up, down) = (shift.exp(), (-&shift).exp());
    let side = ((z.re() * (&up - &down) + z.im().abs() * (up + down)) / 2.0).exp();
    ((side + 1.0) * (-(order * shift)).exp()).disc()
}

/// Encloses Y for Re z > 0, by Schläfli's integral.
fn bessely_by_contour<R: Real>(order: &Wide<R>, z: &Wide<R>) -> Wide<R> {
    let (order, least) = (order.abs(), z.ends()[0]);
    let peak = saddle(&order, least);
    let height = (&order * &peak - (peak.exp() - (-&peak).exp()) * least / 2.0).exp();
    let width = peak + ((6.0 / z.number(least)).log() / 3.0).exp();
    (z.im().abs().exp() + height * width).disc()
}

fn besselk_rough<R: Real>(order: &Wide<R>, z: &Wide<R>) -> Wide<R> {
    let factor = factor(&bessel_shape(order), &(0.5 / z.abs()), &z.angle());
    let by_saddle = Wide::when(is_high(order) && z.is_positive(), || {
        let least = z.ends()[0];
        ((2.0 * Wide::pi() / least).sqrt() * (-debye(order, least)).exp()).disc()
    });
    ((Wide::pi() / 2.0).sqrt() / z.sqrt() * (-z).exp() * factor).meet(by_saddle)
}

/// Whether the bounds through saddle points are worth their cost.
fn is_high<R: Real>(order: &Wide<R>) -> bool {
    order.abs().ends()[1] > 2.0
}

/// FLINT's own routine makes up for cancellation by slow quadrature, and its U by more precision.
fn besselk_value(order: &Acb, z: &Acb) -> Acb {
    if z.size() < 4.0 || !z.re().is_positive() {
        return z.with(Binary::BesselK, order);
    }
    (z.pi() / (2.0 * z)).sqrt() * (-z).exp() * factor_value(&(0.5 + order), &(0.5 - order), &(2.0 * z))
}

/// J for the sign -1 and I for the sign 1, as a power times an entire function.
fn series<'t>(Order { term: order, whole }: Order<'t>, u: Term<'t>, sign: i32) -> Term<'t> {
    let (order, flip) = match whole {
        Some(n @ ..0) => (-order, if sign < 0 { alternating(n.unsigned_abs()) } else { 1 }),
        _ => (order, 1),
    };
    flip * (u / 2).raised(order) / Name::Gamma.of(order + 1)
        * Name::BesselSeries.with(order, sign * u.pow(2) / 4)
}

/// Y for the sign -1 and K for the sign 1, near 0.
fn second_kind<'t>(order: Order<'t>, u: Term<'t>, sign: i32) -> Term<'t> {
    let (pi, first) = (u.pi(), series(order, u, sign));
    let Some(n) = order.whole else {
        let (angle, mirrored) = (pi * order.term, series(Order { term: -order.term, whole: None }, u, sign));
        return if sign < 0 { first * angle.cos() - mirrored } else { pi / 2 * (mirrored - first) }
            / angle.sin();
    };
    let (size, log) = (u.number(n.abs()), (u / 2).log() + euler(u));
    let rest = (u / 2).pow(-n.abs()) * Name::BesselRest.with(size, sign * u.pow(2) / 4);
    let parity = alternating(n.unsigned_abs());
    if sign < 0 {
        (2 * log * first - if n < 0 { parity } else { 1 } * rest) / pi
    } else {
        rest / 2 - parity * log * first
    }
}

/// J and Y for a large x.
fn waves<'t>(order: Term<'t>, x: Term<'t>) -> [Term<'t>; 2] {
    let part = |name: Name| (2 / (x.pi() * x)).sqrt() * name.with(order, 1 / (2 * x));
    wave(x - x.pi() * (2 * order + 1) / 4, part(Name::BesselEven), part(Name::BesselOdd))
}

fn besselk_far<'t>(order: Term<'t>, x: Term<'t>) -> Term<'t> {
    (x.pi() / (2 * x)).sqrt() * (-x).exp() * Name::BesselFalling.with(order, 1 / (2 * x))
}

fn besseli_far<'t>(order: Term<'t>, x: Term<'t>) -> Term<'t> {
    let rising = x.exp() / (2 * x.pi() * x).sqrt() * Name::BesselRising.with(order, 1 / (2 * x));
    rising - (x.pi() * order).sin() / x.pi() * besselk_far(order, x)
}

/// (-1)^n, by which J and I of a whole order differ at -x.
fn parity(order: Order) -> Option<i32> {
    Some(alternating(order.whole?.unsigned_abs()))
}

/// (f_(ν-1) + sign·f_(ν+1))/2.
fn neighbours<'t>(name: Name, order: Term<'t>, u: Term<'t>, sign: i32) -> Term<'t> {
    (name.with(order - 1, u) + sign * name.with(order + 1, u)) / 2
}

const FIRST: Facts = Facts {
    arity: 2,
    // Below 0 they are real just for whole orders.
    room: Some(|order, u| 1 + is_positive((u.pi() * order).sin().pow(2)) * (u - 1)),
    cost: 6000.0,
    ..TYPED
};
const SECOND: Facts = Facts {
    room: Some(|_, u| u),
    cuts: &[[0.0, 0.0], [-3.0, 0.0]],
    cost: 20000.0,
    breaks: Some(|_, u| u),
    ..FIRST
};
/// u for an order that is not whole, and a constant for one that is.
const BRANCH: Option<Identity> =
    Some(|order, u| if order.as_number().is_some_and(|order| order.is_integer()) { u.number(1) } else { u });

kernel! {
    BesselJ(order, z) = Kernel {
        facts: Facts {
            spellings: &["besselj"],
            derivative: Some(|order, u| neighbours(Name::BesselJ, order, u, -1)),
            breaks: BRANCH,
            ..FIRST
        },
        value: |order, z| z.with(Binary::BesselJ, order),
        near: Some(|order, u| Some(series(order, small(u)?, -1))),
        far: [Some(|order, x| Some(waves(order.term, x)[0])), Some(|order, x| Some(parity(order)? * waves(order.term, x)[0]))],
        ..Kernel::PLAIN
    };
    analytic => order.is_whole() || z.is_off_cut();
    rough => {
        let growth = z.im().abs().exp();
        let right = if order.is_whole() && (-z).is_positive() { -z } else { z.clone() };
        let size = if order.is_whole() { order.abs() } else { order.clone() };
        // Past a whole order, the contour gives more than the growth.
        let is_past = order.is_whole() && right.ends()[1] >= size.ends()[1];
        let by_contour = Wide::when(!is_past && size.is_nonnegative() && right.is_positive(), || besselj_by_contour(&size, &right));
        by_series(order, z, &growth).meet(by_hankel(order, &right)).meet(by_contour)
    };
}

kernel! {
    BesselY(order, z) = Kernel {
        facts: Facts {
            spellings: &["bessely"],
            derivative: Some(|order, u| neighbours(Name::BesselY, order, u, -1)),
            ..SECOND
        },
        value: |order, z| z.with(Binary::BesselY, order),
        near: Some(|order, u| Some(second_kind(order, small(u)?, -1))),
        far: [Some(|order, x| Some(waves(order.term, x)[1])), None],
        ..Kernel::PLAIN
    };
    analytic => z.is_off_cut();
    rough => by_hankel(order, z).meet(Wide::when(is_high(order) && z.is_positive(), || bessely_by_contour(order, z)));
}

kernel! {
    BesselI(order, z) = Kernel {
        facts: Facts {
            spellings: &["besseli"],
            derivative: Some(|order, u| neighbours(Name::BesselI, order, u, 1)),
            breaks: BRANCH,
            growth: Growth::Exponential,
            ..FIRST
        },
        value: |order, z| z.with(Binary::BesselI, order),
        near: Some(|order, u| Some(series(order, small(u)?, 1))),
        far: [
            Some(|order, x| Some(besseli_far(order.term, x))),
            Some(|order, x| Some(parity(order)? * besseli_far(order.term, x))),
        ],
        ..Kernel::PLAIN
    };
    analytic => order.is_whole() || z.is_off_cut();
    rough => {
        let growth = z.re().abs().exp();
        let far = Wide::when(z.is_positive(), || {
            &growth * far_bound(order, z, 1.0) / (2.0 * Wide::pi()).sqrt() + besselk_rough(order, z).abs() / 3.0
        });
        let is_dominated = is_high(order) && (order.is_nonnegative() || order.is_whole());
        let by_saddle = Wide::when(is_dominated, || debye(order, z.abs().ends()[1]).exp().disc());
        by_series(order, z, &growth).meet(far.disc()).meet(by_saddle)
    };
}

kernel! {
    BesselK(order, z) = Kernel {
        facts: Facts {
            spellings: &["besselk"],
            derivative: Some(|order, u| -neighbours(Name::BesselK, order, u, 1)),
            range: Range::Positive,
            growth: Growth::Exponential,
            ..SECOND
        },
        value: besselk_value,
        near: Some(|order, u| Some(second_kind(order, small(u)?, 1))),
        far: [Some(|order, x| Some(besselk_far(order.term, x))), None],
        ..Kernel::PLAIN
    };
    analytic => z.is_off_cut();
    rough => besselk_rough(order, z);
}

kernel! {
    // 0F1(ν + 1; z).
    BesselSeries(order, z) = Kernel {
        facts: Facts { arity: 2, ..HIDDEN },
        // Those of orders ν and -ν cancel in K.
        reach: |order| if order.fract() == 0.0 { 100.0 + 2.0 * order.abs() } else { 6.5 },
        value: |order, z| {
            if z.size() < 16.0 {
                return z.with(Binary::Hypergeometric0F1, &(order + 1.0));
            }
            let (routine, half) = if z.re().is_negative() { (Binary::BesselJ, (-z).sqrt()) } else { (Binary::BesselI, z.sqrt()) };
            (2.0 * &half).with(routine, order) * (order + 1.0).of(Unary::Gamma) / half.pow(order)
        },
        series: Some(|Order { term: order, .. }, j| Some(1 / (order.number(factorial(j)) * rising(order + 1, j)))),
        ..Kernel::PLAIN
    };
    analytic => (order + 1.0).is_positive() || (Wide::pi() * order).sin().is_nonzero();
    rough => {
        // 2·Re √z, written so that it does not cancel along the negative axis.
        let (size, left) = (z.abs(), (-z).is_positive());
        let square = if left { z.im().square() / (&size - z.re()) } else { &size + z.re() };
        series_bound(order, &size, &(2.0 * square).at_least(0.0).sqrt().exp()).disc()
    };
}

kernel! {
    // What is left of 2·(u/2)^n·K_n(u) without its logarithm, as a function of z = u²/4.
    BesselRest(n, z) = Kernel {
        facts: Facts { arity: 2, cost: 25000.0, ..HIDDEN },
        reach: |_| 6.5,
        value: |n, z| {
            let (half, Some(whole)) = (z.sqrt(), n.as_whole()) else { return z.failed() };
            let (u, sign) = (2.0 * &half, f64::from(alternating(whole.unsigned_abs())));
            2.0 * half.pow(n) * (besselk_value(n, &u) + sign * (half.log() + z.euler()) * u.with(Binary::BesselI, n))
        },
        series: Some(|order, j| {
            let n = u32::try_from(order.whole?).ok()?;
            let size: Rational = match j.checked_sub(n) {
                None => factorial(n - j - 1) * alternating(j),
                Some(k) => (harmonic(k) + harmonic(j)) * alternating(n) / factorial(k),
            };
            Some(order.term.number(size / factorial(j)))
        }),
        ..Kernel::PLAIN
    };
    analytic => n.is_whole() && n.is_nonnegative();
    rough => {
        let size = z.abs();
        let late = size.size_to(n) * (n + 2.0 * &size) / gamma_rough(&(n + 1.0)).abs();
        ((gamma_rough(&n.at_least(1.0)).abs() + late) * (2.0 * size.sqrt()).exp()).disc()
    };
}
