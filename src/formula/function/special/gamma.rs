//! The gamma function, its logarithms and its logarithmic derivative.

use super::prelude::*;
use crate::formula::exact::Exact;

/// The poles down to minus this have forms, and arguments up to it have exact values.
const REACH: i32 = 170;

fn is_off_poles<R: Real>(z: &Wide<R>) -> bool {
    z.is_off_cut() || (Wide::pi() * z.re()).sin().is_nonzero()
}

/// The secant of half the argument.
fn half_secant<R: Real>(z: &Wide<R>) -> Wide<R> {
    1.0 / (z.angle() / 2.0).cos()
}

/// Stirling's formula is poor near 0, so it is applied to z + 1 there.
fn is_small<R: Real>(z: &Wide<R>) -> bool {
    z.abs().ends()[0] < 1.0
}

fn loggamma_rough<R: Real>(z: &Wide<R>) -> Wide<R> {
    let stirling = |z: &Wide<R>| {
        let rest = half_secant(z).square() / (12.0 * z.abs());
        (z - 0.5) * (z.log() - 1.0) + ((2.0 * Wide::pi()).log() - 1.0) / 2.0 + rest.disc()
    };
    if is_small(z) { stirling(&(z + 1.0)) - z.log() } else { stirling(z) }
}

pub(super) fn gamma_rough<R: Real>(z: &Wide<R>) -> Wide<R> {
    if z.is_whole() && (1.0..20.0).contains(&z.ends()[0]) {
        return z.number((1..z.ends()[0] as u32).map(f64::from).product());
    }
    let reflected = || Wide::pi() / (Wide::pi() * z).sin() * (-loggamma_rough(&(1.0 - z))).exp();
    Wide::when(z.is_off_cut(), || loggamma_rough(z).exp()).meet(Wide::when(!z.is_positive(), reflected))
}

fn digamma_rough<R: Real>(z: &Wide<R>) -> Wide<R> {
    let stirling = |z: &Wide<R>| {
        let secant = half_secant(z);
        z.log() - 0.5 / z + (secant.square() * secant / (12.0 * z.abs().square())).disc()
    };
    if is_small(z) { stirling(&(z + 1.0)) - 1.0 / z } else { stirling(z) }
}

/// The k for which u is at the pole -k, or reaches it on an edge.
fn pole(u: Term) -> Option<i32> {
    let nearest = u.glimpses().into_iter().flatten().map(|value| -value.upper().round());
    let mut candidates = nearest.filter(|k| (0.0..=f64::from(REACH)).contains(k)).map(|k| k as i32);
    candidates.find(|&k| gap(u, u.number(-k)).is_some())
}

/// One of these functions at u from its value at u + steps; none for any other.
pub(super) fn shifted<'t>(name: Name, u: Term<'t>, steps: i32) -> Option<Term<'t>> {
    let step_back: fn(Term<'t>, Term<'t>) -> Term<'t> = match name {
        Name::Gamma => |value, u| value / u,
        Name::Lgamma => |value, u| value - u.abs().log(),
        Name::Loggamma => |value, u| value - u.log(),
        Name::Digamma => |value, u| value - 1 / u,
        _ => return None,
    };
    Some((0..steps).fold(name.of(u + steps), |value, j| step_back(value, u + j)))
}

fn past_pole(name: Name, u: Term) -> Option<Term> {
    let steps = pole(u)? + 1;
    // An argument that reaches another pole on another edge would be shifted without end.
    pole(u + steps).is_none().then(|| shifted(name, u, steps))?
}

/// The n for which u is n + offset, if it is at most `REACH`.
fn count_from(u: Term, offset: &Exact) -> Option<u32> {
    (&u.as_number()? - offset).to_i32().filter(|&n| n <= REACH)?.try_into().ok()
}

fn gamma_exactly(u: Term) -> Option<Term> {
    if let Some(n) = count_from(u, Exact::ONE) {
        return Some(u.number(factorial(n)));
    }
    Some(rising(ratio(u, 1, 2), count_from(u, Exact::HALF)?) * u.pi().sqrt())
}

fn loggamma_far<'t>(_: Order<'t>, x: Term<'t>) -> Option<Term<'t>> {
    Some((x - ratio(x, 1, 2)) * x.log() - x + (2 * x.pi()).log() / 2 + Name::LoggammaFar.of(1 / x))
}

/// Euler's constant.
pub(super) fn euler(like: Term) -> Term {
    -Name::Digamma.of(like.number(1))
}

const POLES: Facts = Facts {
    cuts: &[[0.0, 0.0], [-1.0, 0.0], [-40.0, 0.0]],
    cost: 1000.0,
    breaks: Some(|u, _| rising(u, 16)),
    ..TYPED
};

kernel! {
    Gamma(order, z) = Kernel {
        facts: Facts {
            spellings: &["gamma"],
            derivative: Some(|u, _| Name::Gamma.of(u) * Name::Digamma.of(u)),
            growth: Growth::Exponential,
            ..POLES
        },
        value: |_, z| z.of(Unary::Gamma),
        near: Some(|_, u| gamma_exactly(u).or_else(|| past_pole(Name::Gamma, u))),
        far: [Some(|order, x| Some(loggamma_far(order, x)?.exp())), None],
        ..Kernel::PLAIN
    };
    analytic => is_off_poles(z);
    rough => gamma_rough(z);
}

kernel! {
    // log|Γ|, continued up and down from each stretch of the axis between two poles.
    Lgamma(order, z) = Kernel {
        facts: Facts {
            spellings: &["lgamma"],
            derivative: Some(|u, _| Name::Digamma.of(u)),
            cuts: &[[0.0, 0.0], [-1.0, 0.0], [-40.0, 0.0], [-2.0, 3.0]],
            ..POLES
        },
        value: |_, z| match z.re() {
            re if re.is_positive() => z.of(Unary::Loggamma),
            re if !re.is_negative() => z.failed(),
            _ => {
                let sine = z.of(Unary::SinPi);
                z.pi().log() - (&sine * &sine).log() / 2.0 - (1.0 - z).of(Unary::Loggamma)
            }
        },
        near: Some(|_, u| match gamma_exactly(u) {
            Some(value) => Some(value.log()),
            None => past_pole(Name::Lgamma, u),
        }),
        far: [Some(loggamma_far), None],
        ..Kernel::PLAIN
    };
    analytic => is_off_poles(&z.re());
    rough => if z.is_positive() {
        loggamma_rough(z)
    } else {
        let sine = (Wide::pi() * z).sin();
        let size = if sine.is_positive() { sine } else { -sine };
        Wide::pi().log() - Wide::when(size.is_positive(), || size.log()) - loggamma_rough(&(1.0 - z))
    };
}

kernel! {
    Loggamma(order, z) = Kernel {
        facts: Facts {
            spellings: &["loggamma"],
            room: Some(|u, _| u),
 breaks: Some(|u, _| u),
            derivative: Some(|u, _| Name::Digamma.of(u)),
            cuts: &[[0.0, 0.0], [-0.5, 0.0], [-7.5, 0.0]],
            ..POLES
        },
        value: |_, z| z.of(Unary::Loggamma),
        near: Some(|_, u| match gamma_exactly(u) {
            Some(value) => Some(value.log()),
            None => past_pole(Name::Loggamma, u),
        }),
        far: [Some(loggamma_far), None],
        ..Kernel::PLAIN
    };
    analytic => z.is_off_cut();
    rough => loggamma_rough(z);
}

kernel! {
    Digamma(order, z) = Kernel {
        facts: Facts { spellings: &["digamma"], derivative: Some(|u, _| Name::Digamma.slope(u, u)), ..POLES },
        value: |_, z| z.of(Unary::Digamma),
        near: Some(|_, u| match count_from(u, Exact::ONE) {
            Some(n @ 1..) => Some(u.number(harmonic(n)) - euler(u)),
            _ => past_pole(Name::Digamma, u),
        }),
        far: [Some(|_, x| Some(x.log() - 1 / (2 * x) - Name::DigammaFar.of(1 / x) / x)), None],
        ..Kernel::PLAIN
    };
    analytic => is_off_poles(z);
    rough => Wide::when(z.is_off_cut(), || digamma_rough(z)).meet(Wide::when(!z.is_positive(), || {
        let angle = Wide::pi() * z;
        digamma_rough(&(1.0 - z)) - Wide::pi() * angle.cos() / angle.sin()
    }));
}

kernel! {
    Beta(a, b) = Kernel {
        facts: Facts {
            arity: 2,
            ..Facts::defined(&["beta"], Naming::Open, |a, b| Name::Gamma.of(a) * Name::Gamma.of(b) / Name::Gamma.of(a + b))
        },
        ..Kernel::PLAIN
    };
    analytic => false;
    rough => Wide::UNKNOWN;
}

/// The rest of a series in odd powers w^m with coefficients up to (π²/3)·(m - 1 + extra)!/(2π)^(m+1).
fn stirling_rest<R: Real>(terms: u32, extra: u32, w: &Wide<R>) -> Wide<R> {
    let m = terms | 1;
    let factorial = (1..m + extra).fold(w.number(1.0), |product, k| product * f64::from(k));
    let secant = half_secant(w);
    let first = factorial / (12.0 * (2.0 * Wide::pi()).size_to(&w.number((m - 1).into())));
    first * secant.size_to(&w.number((m + 1 + extra).into())) * w.size_to(&w.number((m - terms).into()))
}

fn stirling_coefficient(like: Term, j: u32, divisor: u32) -> Option<Term> {
    Some(like.number(if j.is_multiple_of(2) { 0.into() } else { bernoulli(j + 1) / divisor }))
}

const FAR: Kernel = Kernel {
    facts: Facts { cost: 2000.0, cuts: &[[0.0, 0.0], [-0.3, 0.0]], ..HIDDEN },
    is_far: true,
    reach: |_| 2.5,
    ..Kernel::PLAIN
};

kernel! {
    // What Stirling's formula leaves of log Γ(1/w).
    LoggammaFar(order, w) = Kernel {
        value: |_, w| {
            let z = 1.0 / w;
            z.of(Unary::Loggamma) - (&z - 0.5) * z.log() + &z - (2.0 * z.pi()).log() / 2.0
        },
        series: Some(|order, j| stirling_coefficient(order.term, j, j * (j + 1))),
        ..FAR
    };
    analytic => w.is_nonnegative() || w.is_off_cut();
    rough => Wide::UNKNOWN;
    rest(terms) => stirling_rest(terms, 0, w);
}

kernel! {
    // z·(log z - ψ(z)) - 1/2 at z = 1/w.
    DigammaFar(order, w) = Kernel {
        value: |_, w| {
            let z = 1.0 / w;
            (z.log() - z.of(Unary::Digamma)) * z - 0.5
        },
        series: Some(|order, j| stirling_coefficient(order.term, j, j + 1)),
        ..FAR
    };
    analytic => w.is_nonnegative() || w.is_off_cut();
    rough => Wide::UNKNOWN;
    rest(terms) => stirling_rest(terms, 1, w);
}
