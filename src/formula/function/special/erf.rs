//! The error functions.

use super::prelude::*;

const ENTIRE: Facts = Facts { is_partial: false, cost: 2500.0, ..TYPED };

fn erfc_rough<R: Real>(z: &Wide<R>) -> Wide<R> {
    let right = |z: Wide<R>| ((z.im().square() - z.re().square()).exp() / z.abs().at_least(1.0)).disc();
    match (z.is_nonnegative(), (-z).is_nonnegative()) {
        (true, _) => right(z.clone()),
        (_, true) => 2.0 - right(-z),
        _ => right(z.at_least(0.0)).hull(&(2.0 - right((-z).at_least(0.0)))),
    }
}

/// A coefficient of erfi, which erf shares up to its sign.
fn coefficient(like: Term, j: u32, sign: i32) -> Term {
    let size = if j.is_multiple_of(2) { 0.into() } else { 2 * sign / (factorial(j / 2) * j) };
    like.number(size) / like.pi().sqrt()
}

fn bell(u: Term) -> Term {
    2 * (-u.pow(2)).exp() / u.pi().sqrt()
}

fn erfc_far(x: Term) -> Term {
    bell(x) / (2 * x) * Name::ExpintFalling.with(ratio(x, 1, 2), x.pow(-2))
}

fn erfi_far(x: Term) -> Term {
    x.pow(2).exp() / (x.pi().sqrt() * x) * Name::ExpintRising.with(ratio(x, 1, 2), x.pow(-2))
}

kernel! {
    Erf(order, z) = Kernel {
        facts: Facts {
            spellings: &["erf"],
            derivative: Some(|u, _| bell(u)),
            at_zero: Some(0),
            range: Range::Bounded,
            growth: Growth::Levelling,
            ..ENTIRE
        },
        value: |_, z| z.of(Unary::Erf),
        series: Some(|order, j| Some(coefficient(order.term, j, alternating(j / 2)))),
        far: [Some(|_, x| Some(1 - erfc_far(x))), Some(|_, x| Some(erfc_far(x) - 1))],
        ..Kernel::PLAIN
    };
    analytic => true;
    rough => 1.0 - erfc_rough(z);
}

kernel! {
    Erfc(order, z) = Kernel {
        facts: Facts {
            spellings: &["erfc"],
            derivative: Some(|u, _| -bell(u)),
            at_zero: Some(1),
            range: Range::Positive,
            growth: Growth::Levelling,
            ..ENTIRE
        },
        value: |_, z| z.of(Unary::Erfc),
        series: Some(|order, j| Some(i32::from(j == 0) - coefficient(order.term, j, alternating(j / 2)))),
        far: [Some(|_, x| Some(erfc_far(x))), Some(|_, x| Some(2 - erfc_far(x)))],
        ..Kernel::PLAIN
    };
    analytic => true;
    rough => erfc_rough(z);
}

kernel! {
    Erfi(order, z) = Kernel {
        facts: Facts {
            spellings: &["erfi"],
            derivative: Some(|u, _| 2 * u.pow(2).exp() / u.pi().sqrt()),
            at_zero: Some(0),
            growth: Growth::Exponential,
            ..ENTIRE
        },
        value: |_, z| z.of(Unary::Erfi),
        series: Some(|order, j| Some(coefficient(order.term, j, 1))),
        far: [Some(|_, x| Some(erfi_far(x))), Some(|_, x| Some(-erfi_far(x)))],
        ..Kernel::PLAIN
    };
    analytic => true;
    rough => (erfc_rough(&z.times_i()) - 1.0).times_i();
}
