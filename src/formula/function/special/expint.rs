//! The exponential, sine and cosine integrals.

use super::super::registry::Func;
use super::asymptotic::{expint_shape, factor, factor_bound, wave};
use super::gamma::euler;
use super::prelude::*;

/// Bounds 1/|s - k| for the whole k ≥ 1, other than s itself if that is exactly whole.
pub(super) fn inverse_distance<R: Real>(s: &Wide<R>) -> Wide<R> {
    match s.is_whole() {
        true => s.number(1.0),
        false if (1.0 - s).is_positive() => 1.0 / (1.0 - s),
        false => Wide::pi() / (Wide::pi() * s).sin().abs(),
    }
}

/// 1 only for a positive number, and else 0. The step lies away from the numbers that are typed.
pub(super) fn is_positive(s: Term) -> Term {
    (1021 * s - 1).call(Func::Step)
}

fn expint_rough<R: Real>(s: &Wide<R>, z: &Wide<R>) -> Wide<R> {
    (-z).exp() / z * factor(&expint_shape(s), &(1.0 / z.abs()), &z.angle())
}

/// Encloses Ei(z), given the logarithm that its branch takes.
fn ei_by_series<R: Real>(z: &Wide<R>, log: Wide<R>) -> Wide<R> {
    Wide::euler() + log + (z.abs() * z.abs().exp()).disc()
}

fn ei_rough<R: Real>(z: &Wide<R>) -> Wide<R> {
    let one = z.number(1.0);
    let far = Wide::when(z.is_positive(), || {
        z.exp() / z * factor(&expint_shape(&one), &(1.0 / z.abs()), &(z.angle() + Wide::pi()))
    });
    let half_turn = Wide::pi().times_i() * if z.im().is_positive() { 1.0 } else { -1.0 };
    let off_axis = Wide::when(z.im().is_nonzero(), || half_turn - expint_rough(&one, &-z));
    ei_by_series(z, z.log()).meet(far).meet(off_axis)
}

fn expint_near_zero<'t>(Order { term: s, whole }: Order<'t>, u: Term<'t>) -> Term<'t> {
    if u.is_zero() {
        return (1 / (s - 1)).given((s - 1).log());
    }
    let singular = match whole.and_then(|n| u32::try_from(n - 1).ok()) {
        Some(m) => (-u).pow(m) * (Name::Digamma.of(s) - u.log()) / s.number(factorial(m)),
        // The root brings the guard u > 0 for every order.
        None => Name::Gamma.of(1 - s) * u.sqrt().raised(2 * (s - 1)),
    };
    singular - Name::ExpintRest.with(s, u)
}

fn ei_near_zero<'t>(u: Term<'t>, log: Term<'t>) -> Term<'t> {
    euler(u) + log + Name::ExpintRest.with(u.number(1), -u)
}

fn ei_far<'t>(_: Order<'t>, x: Term<'t>) -> Option<Term<'t>> {
    Some(x.exp() / x * Name::ExpintRising.with(x.number(1), 1 / x))
}

/// (π/2 - Si x)·x and x·Ci x.
fn sine_and_cosine(x: Term) -> [Term; 2] {
    wave(x, Name::ExpintEven.with(x.number(1), 1 / x), Name::ExpintOdd.with(x.number(1), 1 / x))
}

fn si_far(x: Term) -> Term {
    x.pi() / 2 - sine_and_cosine(x)[0] / x
}

/// The coefficients of Si, or those of γ + log z - Ci z.
fn trigonometric_coefficient(like: Term, j: u32, parity: u32) -> Option<Term> {
    let is_present = j > 0 && j % 2 == parity;
    Some(like.number(if is_present { alternating((j - 1) / 2) / (factorial(j) * j) } else { 0.into() }))
}

fn ci_rest_rough<R: Real>(z: &Wide<R>) -> Wide<R> {
    let size = z.abs();
    let (near, far) = (size.square() / 4.0, 0.25 + 2.0 * size.at_least(1.0).log());
    (near.disc().meet(far.disc())) * z.im().abs().exp()
}

const LOGARITHMIC: Facts = Facts { cuts: &[[0.0, 0.0], [-2.0, 0.0]], breaks: Some(|_, u| u), ..TYPED };

kernel! {
    Expint(s, z) = Kernel {
        facts: Facts {
            spellings: &["expint"],
            arity: 2,
            // Below 0 it is real for some orders that are not positive.
            room: Some(|s, u| 1 + is_positive(s) * (u - 1)),
            derivative: Some(|s, u| -Name::Expint.with(s - 1, u)),
            range: Range::Positive,
            cost: 8000.0,
            growth: Growth::Exponential,
            ..LOGARITHMIC
        },
        value: |s, z| z.with(Binary::Expint, s),
        near: Some(|order, u| Some(expint_near_zero(order, small(u)?))),
        far: [Some(|order, x| Some((-x).exp() / x * Name::ExpintFalling.with(order.term, 1 / x))), None],
        ..Kernel::PLAIN
    };
    analytic => z.is_off_cut();
    rough => expint_rough(s, z);
}

kernel! {
    // Σ (-z)^j/(j!·(j + 1 - s)), without the term that would divide by 0.
    ExpintRest(s, z) = Kernel {
        facts: Facts { arity: 2, cost: 8000.0, ..HIDDEN },
        value: |s, z| match s.as_whole() {
            Some(1..) => {
                let singular = (-z).pow(&(s - 1.0)) * s.of(Unary::RecipGamma) * (s.of(Unary::Digamma) - z.log());
                singular - z.with(Binary::Expint, s)
            }
            _ => Acb::ternary(Ternary::KummerM, [&(1.0 - s), &(2.0 - s), &-z]) / (1.0 - s),
        },
        series: Some(|Order { term: s, whole }, j| {
            let is_pole = whole.is_some_and(|n| i64::from(n) - 1 == i64::from(j));
            Some(if is_pole { s.number(0) } else { s.number(alternating(j) / factorial(j)) / (s.number(j + 1) - s) })
        }),
        reach: |_| 4.5,
        ..Kernel::PLAIN
    };
    analytic => inverse_distance(s).0.is_some();
    rough => (z.abs().exp() * inverse_distance(s)).disc();
}

kernel! {
    // The real function, continued up and down from each half of the axis.
    Ei(order, z) = Kernel {
        facts: Facts {
            spellings: &["ei"],
            derivative: Some(|u, _| u.exp() / u),
            cuts: &[[0.0, 0.0], [0.0, 2.0]],
            growth: Growth::Exponential,
            ..LOGARITHMIC
        },
        value: |_, z| match z.re() {
            re if re.is_positive() => z.of(Unary::Ei),
            re if re.is_negative() => -(-z).with(Binary::Expint, &z.number(1.0)),
            _ => z.failed(),
        },
        near: Some(|_, u| small(u).map(|u| ei_near_zero(u, u.abs().log()))),
        far: [
            Some(ei_far),
            Some(|_, x| Some(-(-x).exp() / x * Name::ExpintFalling.with(x.number(1), 1 / x))),
        ],
        ..Kernel::PLAIN
    };
    analytic => z.re().is_nonzero();
    rough => match z.is_positive() {
        true => ei_rough(z),
        false => ei_by_series(z, (-z).log()).meet(-expint_rough(&z.number(1.0), &-z)),
    };
}

kernel! {
    PrincipalEi(order, z) = Kernel {
        facts: Facts { cuts: LOGARITHMIC.cuts, ..HIDDEN },
        value: |_, z| z.of(Unary::Ei),
        near: Some(|_, u| small(u).map(|u| ei_near_zero(u, u.log()))),
        far: [Some(ei_far), None],
        ..Kernel::PLAIN
    };
    analytic => z.is_off_cut();
    rough => ei_rough(z);
}

kernel! {
    Si(order, z) = Kernel {
        facts: Facts {
            spellings: &["si"],
 derivative: Some(|u, _| Name::Si.slope(u, u)),
            is_partial: false,
            at_zero: Some(0),
            range: Range::Bounded,
            ..TYPED
        },
        value: |_, z| z.of(Unary::Si),
        series: Some(|order, j| trigonometric_coefficient(order.term, j, 1)),
        far: [Some(|_, x| Some(si_far(x))), Some(|_, x| Some(-si_far(x)))],
        ..Kernel::PLAIN
    };
    analytic => true;
    rough => (2.0 + z.im().abs().exp() / 2.0).disc();
}

kernel! {
    Ci(order, z) = Kernel {
        facts: Facts {
            spellings: &["ci"],
            room: Some(|u, _| u),
            derivative: Some(|u, _| u.cos() / u),
            ..LOGARITHMIC
        },
        value: |_, z| z.of(Unary::Ci),
        near: Some(|_, u| small(u).map(|u| euler(u) + u.log() - Name::CiRest.of(u))),
        far: [Some(|_, x| Some(sine_and_cosine(x)[1] / x)), None],
        ..Kernel::PLAIN
    };
    analytic => z.is_off_cut();
    rough => (Wide::euler() + z.log() - ci_rest_rough(z)).meet(Wide::when(z.is_positive(), || {
        let (size, angle) = (1.0 / z.abs(), z.angle() + Wide::pi() / 2.0);
        (z.im().abs().exp() * &size * factor_bound(&expint_shape(&z.number(1.0)), 0, &size, &angle)).disc()
    }));
}

kernel! {
    // γ + log z - Ci z.
    CiRest(order, z) = Kernel {
        facts: Facts { is_partial: false, ..HIDDEN },
        value: |_, z| {
            let right = if z.re().is_negative() { -z } else { z.clone() };
            z.euler() + right.log() - right.of(Unary::Ci)
        },
        series: Some(|order, j| trigonometric_coefficient(order.term, j, 0)),
        ..Kernel::PLAIN
    };
    analytic => true;
    rough => ci_rest_rough(z);
}
